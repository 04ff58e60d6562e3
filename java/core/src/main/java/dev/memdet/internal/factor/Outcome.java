package dev.memdet.internal.factor;

import dev.memdet.Factorization;
import dev.memdet.Precision;

/**
 * What a finished factorization found.
 *
 * @param sensitivity the Frobenius norm of the inverse, once rows and columns are scaled to about
 *     1. Relative errors of u in the entries move ln |det| by about u times this. Growth counts in
 *     it. It is 0 if the pivots are entries of the matrix.
 * @param growth for LU, the most that a column of U exceeds that column of the matrix
 * @param imbalance the ratio of the largest row to the smallest, or infinity near underflow
 * @param slightlyIndefinite whether the diagonal is positive, and the negative pivots small beside
 *     it
 */
public record Outcome(
    Factorization factorization,
    Pivots pivots,
    double sensitivity,
    double growth,
    double imbalance,
    boolean slightlyIndefinite)
    implements Verdict {
  /** One with no growth and no imbalance to speak of. */
  public Outcome(Factorization factorization, Pivots pivots, double sensitivity) {
    this(factorization, pivots, sensitivity, 1, 1, false);
  }

  /** The growth past which a quarter to a half of the digits are gone. */
  public static double ruinousGrowth(Precision precision) {
    return Math.min(0x1p22, 0x1p-10 / precision.roundoff());
  }

  /** The most growth that a stable factorization of this order shows. */
  public static double stableGrowth(int order, Precision precision) {
    return Math.min(ruinousGrowth(precision), 32.0 * Math.max(1, order));
  }
}
