package dev.memdet.formats.internal.array;

import dev.memdet.ElementType;
import dev.memdet.Layout;
import dev.memdet.Matrices;
import dev.memdet.MatrixSource;
import dev.memdet.Region;
import dev.memdet.formats.ReadOptions;
import dev.memdet.formats.internal.BadFile;
import java.io.IOException;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Gathers a matrix from entries in any order, where those that share a place add up. It stays
 * sparse, in memory, if it is square and fits in half the budget. Otherwise it is filled into
 * scratch.
 */
public final class Coordinates implements AutoCloseable {
  /** An entry takes so many bytes while it is sorted, and a row 4. */
  private static final int BYTES_PER_ENTRY = 40;

  private final String name;
  private final Shape shape;
  private final int mirrorSign;
  private final ReadOptions options;
  private final long capacity;
  private int[] rows = {};
  private int[] columns = {};
  private double[] values = {};
  private int count;
  private @Nullable Conversion target;
  private @Nullable Accumulator dense;

  /**
   * An empty matrix.
   *
   * @param mirrorSign that of each entry's mirror image, or 0 if it has none
   * @param sparse whether most of its entries may be missing
   */
  public Coordinates(
      String name, Shape shape, int mirrorSign, boolean sparse, ReadOptions options) {
    this.name = name;
    this.shape = shape;
    this.mirrorSign = mirrorSign;
    this.options = options;
    if (shape.axes() != 2) {
      throw BadFile.because(name, "has the shape %s, which is not a matrix.", shape);
    }
    long room =
        Math.min(
                options.maxMemory().orElse(Long.MAX_VALUE) / 2,
                Runtime.getRuntime().maxMemory() / 3)
            - 16L * shape.length(0);
    capacity =
        sparse && shape.isSquare()
            ? Math.min(
                1 << 29, Math.floorDiv(room, BYTES_PER_ENTRY) / (mirrorSign == 0 ? 1 : 2) - 1)
            : -1;
  }

  public void add(long row, long column, double value) throws IOException {
    if (row < 0 || row >= shape.length(0) || column < 0 || column >= shape.length(1)) {
      throw BadFile.because(
          name,
          "is corrupt: row %d, column %d (counting from 0) is outside its shape %s.",
          row,
          column,
          shape);
    }
    if (mirrorSign != 0 && row < column) {
      add(column, row, mirrorSign * value);
    } else if (dense != null || count >= capacity) {
      spilled().add(row, column, value);
    } else {
      if (count == rows.length) {
        int longer = (int) Math.min(capacity, count + count / 2 + 16L);
        rows = Arrays.copyOf(rows, longer);
        columns = Arrays.copyOf(columns, longer);
        values = Arrays.copyOf(values, longer);
      }
      rows[count] = (int) row;
      columns[count] = (int) column;
      values[count++] = value;
    }
  }

  /** The matrix, whose entries had this relative error where they were stored. */
  public StoredArray finish(double roundoff) throws IOException {
    Reading reading = Reading.PLAIN.rounded(roundoff);
    if (dense == null && capacity >= 0) {
      return compressed(reading);
    }
    spilled().flush();
    if (mirrorSign != 0) {
      spilled().mirror(mirrorSign);
    }
    return View.of(Objects.requireNonNull(target).finish(), reading);
  }

  @Override
  public void close() {
    if (target != null) {
      target.close();
    }
  }

  private Accumulator spilled() throws IOException {
    if (dense == null) {
      target =
          Conversion.ofDoubles(
              name, shape.length(0), shape.length(1), Layout.COLUMN_MAJOR, options);
      dense = new Accumulator(target, shape.length(0), shape.length(1));
      for (int k = 0; k < count; k++) {
        dense.add(rows[k], columns[k], values[k]);
      }
    }
    return dense;
  }

  private StoredArray compressed(Reading reading) {
    int[] starts = new int[shape.length(0) + 1];
    for (int k = 0; k < count; k++) {
      starts[rows[k] + 1]++;
      starts[columns[k] + 1] += isMirrored(k) ? 1 : 0;
    }
    Arrays.parallelPrefix(starts, Integer::sum);
    int[] next = starts.clone();
    int[] places = new int[starts[starts.length - 1]];
    double[] entries = new double[places.length];
    for (int k = 0; k < count; k++) {
      places[next[rows[k]]] = columns[k];
      entries[next[rows[k]]++] = values[k];
      if (isMirrored(k)) {
        places[next[columns[k]]] = rows[k];
        entries[next[columns[k]]++] = mirrorSign * values[k];
      }
    }
    return new SparseArray(
        name,
        shape,
        Matrices.sparse(starts, places, entries),
        4L * starts.length + 12L * places.length,
        reading);
  }

  private boolean isMirrored(int k) {
    return mirrorSign != 0 && rows[k] != columns[k];
  }

  private record SparseArray(
      String name, Shape shape, MatrixSource matrix, long residentBytes, Reading reading)
      implements StoredArray {
    @Override
    public void readRuns(long first, long stride, int runs, int length, double[] into)
        throws IOException {
      View.readByLines(
          first,
          stride,
          runs,
          length,
          into,
          matrix.order(),
          (row, column, count, piece) ->
              matrix.read(new Region((int) row, column, 1, count), piece));
    }

    @Override
    public Optional<MatrixSource> sparse() {
      return Optional.of(matrix);
    }

    @Override
    public ElementType type() {
      return ElementType.FLOAT64;
    }

    @Override
    public Layout layout() {
      return Layout.ROW_MAJOR;
    }

    @Override
    public void close() {}
  }
}
