package dev.memdet;

import dev.memdet.internal.solve.StoredFactor;

/**
 * A factorization kept on disk, for solves. Its tiles stream past the right-hand sides, so it needs
 * little memory. Calls from several threads run one after another.
 *
 * {@snippet :
 * try (Factor factor = Memdet.factor(kernel, Options.defaults().withShift(noiseVariance))) {
 *   double evidence = factor.logMarginalLikelihood(y);
 * }
 * }
 */
public sealed interface Factor extends AutoCloseable permits StoredFactor {
  /** {@return the determinant} */
  LogDet logDet();

  /**
   * {@return the x with A·x = b}
   *
   * @param b one number for each row
   */
  double[] solve(double[] b);

  /**
   * {@return the solution for each of several right-hand sides} As many as the budget allows share
   * each pass over the factor.
   *
   * @param rightHandSides one array for each
   */
  double[][] solve(double[][] rightHandSides);

  /**
   * {@return yᵀ·A⁻¹·y}
   *
   * @param y one number for each row
   */
  double quadraticForm(double[] y);

  /**
   * {@return −(yᵀ·A⁻¹·y + ln det A + m·ln 2π)/2, the log density of y under a Gaussian process with
   * mean zero and covariance A} A must be positive definite.
   *
   * @param y the observations
   */
  double logMarginalLikelihood(double[] y);

  /**
   * {@return ‖b − A·x‖/‖b‖ for each right-hand side, from one pass over the input}
   *
   * @param matrix the input as it was given. The factor knows its scale, shift and triangle.
   * @param rightHandSides each b
   * @param solutions each x
   */
  double[] residuals(MatrixSource matrix, double[][] rightHandSides, double[][] solutions);

  /**
   * {@return a check of the factor against the input, with random vectors, in one pass over it}
   *
   * @param matrix the input as it was given
   */
  Verification verify(MatrixSource matrix);

  /** Releases the files. A factor that is not in a checkpoint directory is then gone. */
  @Override
  void close();
}
