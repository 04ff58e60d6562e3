package dev.memdet;

/**
 * How many eigenvalues of a symmetric matrix have each sign.
 *
 * @param positive the number above zero
 * @param negative the number below zero
 * @param zero the number at zero
 */
public record Inertia(int positive, int negative, int zero) {}
