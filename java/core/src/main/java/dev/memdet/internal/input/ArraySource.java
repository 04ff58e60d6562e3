package dev.memdet.internal.input;

import dev.memdet.ElementType;
import dev.memdet.Layout;
import dev.memdet.MatrixSource;
import dev.memdet.Region;
import dev.memdet.internal.host.Failures;
import java.lang.reflect.Array;

/** An array of rows, of doubles or of floats. */
public final class ArraySource implements MatrixSource {
  private final Object[] rows;

  private ArraySource(Object[] rows) {
    this.rows = rows;
  }

  public static MatrixSource of(Object[] rows) {
    for (int i = 0; i < rows.length; i++) {
      int length = rows[i] == null ? 0 : Array.getLength(rows[i]);
      if (length != rows.length) {
        throw Failures.input(
            "The matrix is not square: it has %d rows, but row %d has %d entries.",
            rows.length, i, length);
      }
    }
    return new ArraySource(rows);
  }

  @Override
  public int order() {
    return rows.length;
  }

  @Override
  public void read(Region region, double[] into) {
    int width = region.columns();
    for (int i = 0; i < region.rows(); i++) {
      Object row = rows[region.row() + i];
      if (row instanceof float[] floats) {
        for (int j = 0; j < width; j++) {
          into[i * width + j] = floats[region.column() + j];
        }
      } else {
        System.arraycopy((double[]) row, region.column(), into, i * width, width);
      }
    }
  }

  @Override
  public Layout layout() {
    return Layout.ROW_MAJOR;
  }

  @Override
  public ElementType elementType() {
    return rows instanceof float[][] ? ElementType.FLOAT32 : ElementType.FLOAT64;
  }

  @Override
  public boolean isThreadSafe() {
    return true;
  }
}
