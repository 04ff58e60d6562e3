package dev.memdet;

/** The order in which blocks move between disk and memory. */
public enum Schedule {
  /** Left-looking, with the least traffic, and with LU pivoting down whole columns. */
  DEFAULT,
  /** MEMDET as published: right-looking, pivoting inside diagonal blocks only. */
  PAPER
}
