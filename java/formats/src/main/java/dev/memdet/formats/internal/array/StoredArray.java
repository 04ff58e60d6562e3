package dev.memdet.formats.internal.array;

import dev.memdet.ElementType;
import dev.memdet.Layout;
import dev.memdet.Region;
import dev.memdet.formats.internal.BadFile;
import java.io.IOException;

/** An array of any shape in an open file. Any threads may read it at once. */
public interface StoredArray extends AutoCloseable {
  /** The file, for messages. */
  String name();

  Shape shape();

  ElementType type();

  Layout layout();

  /**
   * Reads a rectangle, in this array's layout. A vector counts as one column, and an array of more
   * than two axes is not read this way.
   */
  void read(Region region, double[] into) throws IOException;

  @Override
  void close();

  /** All entries of an array that is a vector, a row or a column. */
  default double[] toVector() {
    Shape shape = shape();
    if (shape.axes() > 2 || (shape.axes() == 2 && shape.length(0) != 1 && shape.length(1) != 1)) {
      throw BadFile.because(
          name(), "has the shape %s, where one row or one column is needed.", shape);
    }
    double[] vector = new double[(int) shape.entries()];
    boolean row = shape.axes() == 2 && shape.length(0) == 1;
    try {
      read(new Region(0, 0, row ? 1 : vector.length, row ? vector.length : 1), vector);
    } catch (IOException e) {
      throw BadFile.unreadable(name(), e);
    }
    return vector;
  }
}
