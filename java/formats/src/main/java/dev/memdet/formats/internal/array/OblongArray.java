package dev.memdet.formats.internal.array;

import dev.memdet.Layout;
import dev.memdet.Region;
import dev.memdet.Warning;
import dev.memdet.formats.TableFile;
import dev.memdet.formats.internal.BadFile;
import dev.memdet.formats.internal.Purpose;
import java.io.IOException;
import java.util.List;

/** A stored array as a table. A vector is one column, and the shape (n, d, p) has n·d rows. */
public record OblongArray(StoredArray array, int rows, int columns, int outputs)
    implements TableFile {
  private static final int CHUNK = 1 << 17;

  /** Takes over the array, and closes it if it is no table. */
  public static TableFile of(StoredArray array) {
    Shape shape = array.shape();
    int outputs = shape.axes() == 3 ? shape.length(1) : 1;
    boolean interleaved = outputs > 1 && array.layout() == Layout.COLUMN_MAJOR;
    if (!Purpose.TABLE.suits(shape)
        || interleaved
        || (long) shape.length(0) * outputs > Integer.MAX_VALUE) {
      array.close();
      throw BadFile.because(
          array.name(),
          "has the shape %s, where a vector, a matrix or a C-ordered array of three axes is"
              + " needed.",
          shape);
    }
    return new OblongArray(
        array,
        shape.length(0) * outputs,
        shape.axes() == 1 ? 1 : shape.length(shape.axes() - 1),
        Math.max(1, outputs));
  }

  @Override
  public void read(Region region, double[] into) throws IOException {
    array.read(region, rows, columns, into);
  }

  @Override
  public double[][] toRows() {
    double[][] all = new double[rows][columns];
    int height = Math.max(1, CHUNK / Math.max(1, columns));
    double[] buffer = new double[Math.min(height, rows) * columns];
    for (int first = 0; first < rows && columns > 0; first += height) {
      int count = Math.min(height, rows - first);
      try {
        read(new Region(first, 0, count, columns), buffer);
      } catch (IOException e) {
        throw BadFile.unreadable(array.name(), e);
      }
      for (int i = 0; i < count; i++) {
        for (int j = 0; j < columns; j++) {
          all[first + i][j] =
              buffer[layout() == Layout.ROW_MAJOR ? i * columns + j : j * count + i];
        }
      }
    }
    return all;
  }

  @Override
  public Layout layout() {
    return array.layout();
  }

  @Override
  public List<String> notes() {
    return array.reading().notes();
  }

  @Override
  public List<Warning> warnings() {
    return array.reading().warnings();
  }

  @Override
  public long residentBytes() {
    return array.residentBytes();
  }

  @Override
  public void close() {
    array.close();
  }
}
