package dev.memdet;

import java.util.Optional;

/**
 * A symmetric matrix that is known only through its products with vectors. {@link
 * dev.memdet.estimate.Slq} and {@link dev.memdet.estimate.Within} take one. Only the thread that
 * called Memdet calls it.
 */
public interface LinearOperator {
  /** {@return the number of rows} */
  int order();

  /**
   * Multiplies a block of vectors by the matrix.
   *
   * @param vectors one array for each, which must not be changed
   * @param products as many arrays of zeros, which receive the products
   */
  void multiply(double[][] vectors, double[][] products);

  /**
   * {@return the diagonal, if it is known} Estimates converge faster with it if the rows' scales
   * differ.
   */
  default Optional<double[]> diagonal() {
    return Optional.empty();
  }
}
