package dev.memdet;

import dev.memdet.internal.pseudo.PseudoDeterminant;
import dev.memdet.internal.run.Machine;
import dev.memdet.internal.run.Planning;
import dev.memdet.internal.solve.DeviceFallback;
import dev.memdet.internal.solve.StoredFactor;
import java.nio.file.Path;

/**
 * Computes log-determinants exactly, within a memory budget.
 *
 * {@snippet :
 * double value = Memdet.logDet(new double[][] {{2, 1}, {1, 2}}).logAbsDet();
 * }
 *
 * <p>Any threads, virtual ones included, may call these methods at once. Each call has a budget of
 * its own and never changes its input. Every failure is a {@link MemdetException}, except that a
 * cancelled run throws {@link java.util.concurrent.CancellationException}.
 */
public final class Memdet {
  private Memdet() {}

  /**
   * {@return the determinant of a matrix in memory, with the default options}
   *
   * @param rows the matrix
   */
  public static LogDet logDet(double[][] rows) {
    return logDet(Matrices.of(rows));
  }

  /**
   * {@return the determinant of a matrix, with the default options}
   *
   * @param matrix the matrix
   */
  public static LogDet logDet(MatrixSource matrix) {
    return logDet(matrix, Options.defaults());
  }

  /**
   * {@return the determinant of a matrix, scaled and shifted as the options say}
   *
   * @param matrix the matrix
   * @param options the settings
   */
  public static LogDet logDet(MatrixSource matrix, Options options) {
    return DeviceFallback.logDet(matrix, options);
  }

  /**
   * {@return the rank and the product of the nonzero eigenvalues of a positive semidefinite matrix}
   * An eigenvalue counts as zero if rounding, in storage or in the arithmetic, could have made it.
   *
   * @param matrix the matrix
   * @param options the scale, shift, triangle, budget, scratch directory, threads and listeners
   */
  public static PseudoLogDet pseudoLogDet(MatrixSource matrix, Options options) {
    return pseudoLogDet(matrix, options, PseudoDeterminant.defaultThreshold(matrix));
  }

  /**
   * {@return the same with a threshold of your own}
   *
   * @param matrix the matrix
   * @param options the settings
   * @param threshold the share of the largest eigenvalue up to which one counts as zero
   */
  public static PseudoLogDet pseudoLogDet(MatrixSource matrix, Options options, double threshold) {
    return PseudoDeterminant.of(matrix, options, threshold);
  }

  /**
   * {@return the factorization of a matrix, kept for solves} It is kept in the checkpoint directory
   * if the options name one. Otherwise it is in memory if it fits the budget, or else in scratch,
   * until it is closed.
   *
   * @param matrix the matrix
   * @param options the settings
   */
  public static Factor factor(MatrixSource matrix, Options options) {
    return DeviceFallback.factor(matrix, options);
  }

  /**
   * {@return the factorization in a finished checkpoint directory} Every tile's checksum is
   * verified first.
   *
   * @param directory the directory
   * @param options the budget, threads, scratch access and cancellation for its solves
   */
  public static Factor openFactor(Path directory, Options options) {
    return StoredFactor.open(directory, options);
  }

  /**
   * {@return the plan that {@link #logDet} would start with} Only a corner of the matrix is read.
   *
   * @param matrix the matrix
   * @param options the settings
   */
  public static Plan plan(MatrixSource matrix, Options options) {
    return Planning.forMatrix(matrix, options);
  }

  /**
   * {@return the plan for a matrix stored in the type of the arithmetic} Unless the options promise
   * symmetry, it is the plan for LU.
   *
   * @param order the number of rows
   * @param options the settings
   */
  public static Plan plan(int order, Options options) {
    return Planning.forOrder(order, options);
  }

  /** {@return the library, memory and scratch space that runs would use} */
  public static Environment environment() {
    return new Machine();
  }
}
