package dev.memdet;

import dev.memdet.internal.solve.StoredFactor;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.List;

/**
 * A factorization that is kept for solves. It is in memory if it fits the budget. Otherwise its
 * tiles stream from the disk past the right-hand sides. Calls from several threads run one after
 * another.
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
   * Overwrites right-hand sides with their solutions.
   *
   * @param columns doubles in the machine's byte order, one right-hand side after another
   */
  void solve(MemorySegment columns);

  /**
   * Solves A·X = B for a square B that need not fit in memory.
   *
   * @param rightHandSides B
   * @param solutions receives X as doubles, column after column. It may be a mapped file.
   */
  void solve(MatrixSource rightHandSides, MemorySegment solutions);

  /**
   * {@return the x with Aᵀ·x = b, for each b}
   *
   * @param rightHandSides one array for each
   */
  double[][] solveTransposed(double[][] rightHandSides);

  /**
   * {@return L⁻¹·y for each y, where A = L·Lᵀ is positive definite} That whitens samples whose
   * covariance is A.
   *
   * @param vectors each y
   */
  double[][] solveLower(double[][] vectors);

  /**
   * {@return L·z for each z, where A = L·Lᵀ is positive definite} That gives white noise the
   * covariance A.
   *
   * @param vectors each z
   */
  double[][] multiplyLower(double[][] vectors);

  /**
   * {@return yᵀ·A⁻¹·y for each y} They share each pass over the factor.
   *
   * @param vectors each y
   */
  double[] quadraticForms(double[][] vectors);

  /**
   * {@return the diagonal of A⁻¹} For a symmetric matrix, it costs as much as the factorization.
   */
  double[] inverseDiagonal();

  /**
   * Writes A⁻¹ as a NumPy {@code .npy} file of float64. A failure leaves an existing file as it
   * was.
   *
   * @param file the file
   */
  void writeInverse(Path file);

  /**
   * {@return tr(A⁻¹·D) for each D} That is the derivative of ln |det A| by a parameter, if D is the
   * derivative of A by it. One inversion serves them all, at twice the cost of a symmetric
   * factorization.
   *
   * @param matrices each D, which is taken as it is, with no scale or shift
   */
  double[] derivatives(List<MatrixSource> matrices);

  /**
   * {@return ln |det A| + ln |det Xᵀ·A⁻¹·X|, the determinants in a restricted likelihood}
   *
   * @param design the columns of X, which must be linearly independent
   */
  double logGeneralizedDet(double[][] design);

  /**
   * {@return the restricted (REML) log likelihood of y, with covariance A and a mean in the span of
   * X} It is −(yᵀ·P·y + {@link #logGeneralizedDet} + (m − p)·ln 2π)/2 for p columns, where P = A⁻¹
   * − A⁻¹·X·(Xᵀ·A⁻¹·X)⁻¹·Xᵀ·A⁻¹.
   *
   * @param design the columns of X
   * @param y the observations
   */
  double restrictedLogLikelihood(double[][] design, double[] y);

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
