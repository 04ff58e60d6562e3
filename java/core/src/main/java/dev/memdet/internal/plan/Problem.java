package dev.memdet.internal.plan;

import dev.memdet.Factorization;
import dev.memdet.Precision;

/**
 * What the planner needs to know of a matrix.
 *
 * @param storedBytes the size of an input entry
 * @param oneTriangle whether the other triangle can go unread
 */
public record Problem(
    int order,
    Factorization factorization,
    Precision precision,
    int storedBytes,
    boolean oneTriangle,
    int threads,
    long sourceBytes) {
  public boolean isSymmetric() {
    return factorization != Factorization.LU;
  }
}
