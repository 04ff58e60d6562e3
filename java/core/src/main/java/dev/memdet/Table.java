package dev.memdet;

import java.io.IOException;
import java.util.List;

/** A rectangular matrix that can be read a rectangle at a time, such as a Jacobian on disk. */
public interface Table {
  /** {@return its height} */
  int rows();

  /** {@return its width} */
  int columns();

  /**
   * Copies a rectangle to the start of an array, without gaps, in the order of {@link #layout()}.
   *
   * @param region the rectangle
   * @param into the array, which may be longer than the rectangle
   * @throws IOException if the entries cannot be read
   */
  void read(Region region, double[] into) throws IOException;

  /** {@return the order in which {@link #read} delivers entries} */
  Layout layout();

  /** {@return how many consecutive rows belong to one data point; by default, 1} */
  default int outputs() {
    return 1;
  }

  /** {@return the bytes that it holds while it is read, such as a cache} */
  default long residentBytes() {
    return 0;
  }

  /** {@return the doubts, if any, about how the entries were read} Every result repeats them. */
  default List<Warning> warnings() {
    return List.of();
  }
}
