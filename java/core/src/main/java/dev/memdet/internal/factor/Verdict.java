package dev.memdet.internal.factor;

/** How an attempt at a factorization ended. */
public sealed interface Verdict permits Outcome, Setback {}
