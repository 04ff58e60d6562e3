package dev.memdet;

import java.io.IOException;
import java.util.List;
import java.util.Optional;

/**
 * A real square matrix that can be read a rectangle at a time. Implement it for a matrix that is
 * computed on demand or kept in storage of your own; {@link Matrices} has the ready-made ones.
 *
 * <p>An entry may be asked for more than once, and must be the same each time.
 */
public interface MatrixSource {
  /** {@return the number of rows, which is also the number of columns} */
  int order();

  /**
   * Copies a rectangle to the start of an array, without gaps, in the order of {@link #layout()}.
   *
   * @param region the rectangle, which is inside the matrix and holds about a megabyte at most
   * @param into the array, which may be longer than the rectangle
   * @throws IOException if the entries cannot be read
   */
  void read(Region region, double[] into) throws IOException;

  /** {@return the order in which {@link #read} delivers entries; by default, column-major} */
  default Layout layout() {
    return Layout.COLUMN_MAJOR;
  }

  /**
   * {@return the type that the entries were stored in; by default, float64} It sets the tolerance
   * for symmetry, and decides whether rounding in storage limits the answer.
   */
  default ElementType elementType() {
    return ElementType.FLOAT64;
  }

  /** {@return whether the matrix is symmetric by construction, so that it needs no check} */
  default boolean isSymmetric() {
    return false;
  }

  /**
   * {@return whether any threads may call {@link #read} at once} If not, only the thread that
   * called Memdet does.
   */
  default boolean isThreadSafe() {
    return false;
  }

  /**
   * {@return how many consecutive rows belong to one data point; by default, 1} Estimators use it.
   */
  default int outputs() {
    return 1;
  }

  /**
   * {@return whether square rectangles are much cheaper than long thin ones} That is so when each
   * entry combines two long vectors. Rectangles then hold up to 8 MB, and are read one at a time.
   */
  default boolean prefersSquares() {
    return false;
  }

  /**
   * {@return the bytes that it holds while it is read, such as a cache} They count against the
   * budget.
   */
  default long residentBytes() {
    return 0;
  }

  /**
   * {@return the largest relative error of a stored entry; by default, that of its type} Text with
   * few digits has a larger one.
   */
  default double roundoff() {
    return elementType().roundoff();
  }

  /**
   * {@return the matrix as an operator, if it is sparse} SLQ then multiplies by that, and never
   * reads the zeros.
   */
  default Optional<LinearOperator> sparseOperator() {
    return Optional.empty();
  }

  /** {@return the doubts, if any, about how the entries were read} Every result repeats them. */
  default List<Warning> warnings() {
    return List.of();
  }
}
