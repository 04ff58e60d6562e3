package dev.memdet.formats.internal.array;

import dev.memdet.ElementType;
import dev.memdet.Layout;
import dev.memdet.MatrixSource;
import dev.memdet.Region;
import java.io.IOException;
import java.util.Optional;

/** An array of any shape in an open file. Any threads may read it at once. */
public interface StoredArray extends AutoCloseable {
  /** The file, for messages. */
  String name();

  Shape shape();

  ElementType type();

  /** Whether the last axis or the first varies fastest in the numbering of the entries. */
  Layout layout();

  /** Reads evenly spaced runs of consecutive entries to the start of an array. */
  void readRuns(long first, long stride, int runs, int length, double[] into) throws IOException;

  default Reading reading() {
    return Reading.PLAIN;
  }

  /** The same entries, if they are held in sparse form. */
  default Optional<MatrixSource> sparse() {
    return Optional.empty();
  }

  default double entry(long index) throws IOException {
    double[] one = new double[1];
    readRuns(index, 0, 1, 1, one);
    return one[0];
  }

  /** The most memory that it holds. */
  default long residentBytes() {
    return 0;
  }

  @Override
  void close();

  /** Reads a rectangle, in this array's layout, taking the entries as a matrix of this size. */
  default void read(Region region, long rows, long columns, double[] into) throws IOException {
    boolean byRows = layout() == Layout.ROW_MAJOR;
    long stride = byRows ? columns : rows;
    int lines = byRows ? region.rows() : region.columns();
    int length = byRows ? region.columns() : region.rows();
    long first =
        byRows ? region.row() * stride + region.column() : region.column() * stride + region.row();
    if (length == stride) {
      readRuns(first, 0, 1, lines * length, into);
    } else {
      readRuns(first, stride, lines, length, into);
    }
  }
}
