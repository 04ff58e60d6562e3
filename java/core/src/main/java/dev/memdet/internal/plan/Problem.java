package dev.memdet.internal.plan;

import dev.memdet.Factorization;
import dev.memdet.Precision;

/**
 * What the planner needs to know of a matrix.
 *
 * @param storedBytes the size of an input entry
 * @param oneTriangle whether the other triangle can go unread
 * @param sourceBytes the memory that the source itself holds
 * @param keep whether the whole factor goes to disk
 * @param deviceBytes the GPU's budget, or 0 for the CPU
 */
public record Problem(
    int order,
    Factorization factorization,
    Precision precision,
    int storedBytes,
    boolean oneTriangle,
    int threads,
    long sourceBytes,
    boolean keep,
    long deviceBytes) {
  public boolean isSymmetric() {
    return factorization != Factorization.LU;
  }

  /** The same matrix, with other means. */
  public Problem on(int newThreads, boolean newKeep, long newDeviceBytes) {
    return new Problem(
        order,
        factorization,
        precision,
        storedBytes,
        oneTriangle,
        newThreads,
        sourceBytes,
        newKeep,
        newDeviceBytes);
  }
}
