"""Whole-process comparisons of wall time and peak memory."""
