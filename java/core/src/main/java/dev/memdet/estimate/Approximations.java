package dev.memdet.estimate;

import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.Remedy;
import dev.memdet.internal.estimate.Limits;
import dev.memdet.internal.estimate.PseudoNtk;
import dev.memdet.internal.estimate.vecchia.Vecchia;

/**
 * Exact log-determinants of simpler matrices that stand in for a positive definite one. In each, a
 * data point has {@code outputs} consecutive rows. Failures are {@link
 * dev.memdet.MemdetException}s.
 */
public final class Approximations {
  private Approximations() {}

  /**
   * {@return the estimate that ignores all correlation between points} It is an upper bound.
   *
   * @param matrix the matrix
   * @param outputs the rows for each point
   * @param options the scale, shift, triangle, budget, threads and listeners
   */
  public static Estimate blockDiagonal(MatrixSource matrix, int outputs, Options options) {
    return vecchia(matrix, outputs, 0, options);
  }

  /**
   * {@return the estimate that conditions each point on its most correlated predecessors} It is an
   * upper bound, and is exact once all predecessors are included.
   *
   * @param matrix the matrix
   * @param outputs the rows for each point
   * @param neighbours the most predecessors to condition on
   * @param options the scale, shift, triangle, budget, threads and listeners
   */
  public static Estimate vecchia(
      MatrixSource matrix, int outputs, int neighbours, Options options) {
    return Vecchia.estimate(
        matrix, outputs, Limits.atLeast(0, neighbours, Remedy.NEIGHBOURS), options);
  }

  /**
   * {@return the pseudo-NTK estimate} Each block becomes the sum of its entries over d, times the
   * identity.
   *
   * @param matrix the matrix
   * @param outputs d, the rows for each point
   * @param options the settings for the factorization
   */
  public static Estimate pseudoNtk(MatrixSource matrix, int outputs, Options options) {
    return PseudoNtk.estimate(matrix, outputs, options);
  }
}
