package dev.memdet.internal.tile;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_FLOAT;

import dev.memdet.Precision;
import dev.memdet.internal.index.Range;
import java.lang.foreign.MemorySegment;
import java.util.Objects;

/**
 * A column-major view of native memory, which it does not own.
 *
 * @param stride the distance between columns in entries: LAPACK's leading dimension
 */
public record Tile(MemorySegment memory, int rows, int columns, int stride, Precision precision) {
  public Tile {
    // Native code checks no bounds, so no tile may reach past its memory.
    long span = rows == 0 || columns == 0 ? 0 : (columns - 1L) * stride + rows;
    if (rows < 0 || columns < 0 || stride < rows || span * precision.bytes() > memory.byteSize()) {
      throw new IndexOutOfBoundsException(rows + " by " + columns + " does not fit " + memory);
    }
  }

  /** A tile without gaps at the start of {@code memory}. */
  public static Tile dense(MemorySegment memory, int rows, int columns, Precision precision) {
    return new Tile(memory, rows, columns, Math.max(1, rows), precision);
  }

  /** A tile without gaps over the same memory as this one. */
  public Tile reshaped(int newRows, int newColumns) {
    return dense(memory, newRows, newColumns, precision);
  }

  /** An empty tile over this one's memory, from so many entries on. */
  public Tile from(long entries) {
    return dense(memory.asSlice(entries * precision.bytes()), 0, 0, precision);
  }

  public Tile view(int row, int column, int height, int width) {
    Objects.checkFromIndexSize(row, height, rows);
    Objects.checkFromIndexSize(column, width, columns);
    long offset = height == 0 || width == 0 ? 0 : index(row, column) * precision.bytes();
    return new Tile(memory.asSlice(offset), height, width, stride, precision);
  }

  public Tile view(Range rowRange, Range columnRange) {
    return view(rowRange.start(), columnRange.start(), rowRange.size(), columnRange.size());
  }

  public Tile rows(int start, int end) {
    return view(start, 0, end - start, columns);
  }

  public Tile rows(Range range) {
    return rows(range.start(), range.end());
  }

  public Tile columns(int start, int end) {
    return view(0, start, rows, end - start);
  }

  public Tile columns(Range range) {
    return columns(range.start(), range.end());
  }

  public boolean isEmpty() {
    return rows == 0 || columns == 0;
  }

  /** The size of the entries, not counting gaps. */
  public long bytes() {
    return (long) rows * columns * precision.bytes();
  }

  public double get(int row, int column) {
    return precision == Precision.FLOAT64
        ? memory.getAtIndex(JAVA_DOUBLE, index(row, column))
        : memory.getAtIndex(JAVA_FLOAT, index(row, column));
  }

  public void set(int row, int column, double value) {
    if (precision == Precision.FLOAT64) {
      memory.setAtIndex(JAVA_DOUBLE, index(row, column), value);
    } else {
      memory.setAtIndex(JAVA_FLOAT, index(row, column), (float) value);
    }
  }

  public double[] diagonal() {
    double[] diagonal = new double[Math.min(rows, columns)];
    for (int i = 0; i < diagonal.length; i++) {
      diagonal[i] = get(i, i);
    }
    return diagonal;
  }

  public void copyTo(Tile target) {
    Objects.checkFromIndexSize(0, rows, target.rows);
    int size = precision.bytes();
    if (stride == rows && target.stride == rows) {
      MemorySegment.copy(memory, 0, target.memory, 0, bytes());
      return;
    }
    for (int j = 0; j < columns && rows > 0; j++) {
      MemorySegment.copy(
          memory, index(0, j) * size, target.memory, target.index(0, j) * size, (long) rows * size);
    }
  }

  public static void requireShape(boolean conforms) {
    if (!conforms) {
      throw new IllegalArgumentException("the tiles' shapes do not conform");
    }
  }

  long index(int row, int column) {
    return (long) column * stride + row;
  }
}
