package dev.memdet.benchmarks;

/** Tells the null checker that JMH calls a method before any benchmark. */
@interface Initializer {}
