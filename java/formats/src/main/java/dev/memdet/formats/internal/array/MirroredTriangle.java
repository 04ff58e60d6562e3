package dev.memdet.formats.internal.array;

import dev.memdet.Layout;
import dev.memdet.Region;
import dev.memdet.Remedy;
import dev.memdet.formats.Packing;
import dev.memdet.formats.internal.BadFile;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;

/** A symmetric matrix, from the rows of one of its triangles. */
public final class MirroredTriangle extends View {
  /** So many entries of the leading corner decide between packings. */
  private static final int SAMPLE = 24;

  private final int order;
  private final boolean lower;

  /** Where a row's column 0 would be, if the whole row were stored. */
  private final IntToLongFunction origins;

  public MirroredTriangle(
      StoredArray base, int order, boolean lower, IntToLongFunction origins, Reading reading) {
    super(base, Shape.of(base.name(), order, order), Layout.ROW_MAJOR, reading.mirrored());
    this.order = order;
    this.lower = lower;
    this.origins = origins;
  }

  /** The order of the matrix whose triangle has so many entries, or −1. */
  public static int orderOf(long entries) {
    long order = (long) Math.sqrt(2.0 * entries);
    return order * (order + 1) / 2 == entries ? (int) order : -1;
  }

  /** For a list of entries that is as long as some triangle. */
  public static MirroredTriangle packed(StoredArray list, Packing packing, Reading reading) {
    int order = orderOf(list.shape().entries());
    if (order < 0) {
      throw BadFile.because(
          list.name(),
          "has %d entries, which is no packed triangle. Check %s and %s.",
          list.shape().entries(),
          Remedy.PACKED,
          Remedy.RAW_TYPE);
    }
    boolean lower = packing == Packing.LOWER;
    return new MirroredTriangle(
        list,
        order,
        lower,
        row -> lower ? row * (row + 1L) / 2 : (long) row * order - row * (row + 1L) / 2,
        reading);
  }

  static String note(Packing packing) {
    return "the numbers were taken as the rows of a symmetric matrix's "
        + packing.name().toLowerCase(Locale.ROOT)
        + " triangle";
  }

  /**
   * The packings under which no entry is too large for its diagonal entries, as in a covariance.
   */
  static List<Packing> plausible(StoredArray list) throws IOException {
    List<Packing> found = new ArrayList<>();
    for (Packing packing : List.of(Packing.LOWER, Packing.UPPER)) {
      MirroredTriangle matrix = packed(list, packing, Reading.PLAIN);
      int n = Math.min(SAMPLE, matrix.order);
      double[] a = new double[n * n];
      matrix.readRuns(0, matrix.order, n, n, a);
      if (IntStream.range(0, n * n)
          .allMatch(k ->
              a[k / n * (n + 1)] > 0
                  && a[k] * a[k] <= 1.001 * a[k / n * (n + 1)] * a[k % n * (n + 1)])) {
        found.add(packing);
      }
    }
    return found;
  }

  @Override
  public void read(Region region, long rows, long columns, double[] into) throws IOException {
    double[] line = new double[Math.max(region.rows(), region.columns())];
    for (int i = 0; i < region.rows(); i++) {
      int from = firstStored(region.row() + i, region.column(), region.columns());
      int count = readStored(region.row() + i, region.column(), region.columns(), line);
      System.arraycopy(line, 0, into, i * region.columns() + from, count);
    }
    for (int j = 0; j < region.columns(); j++) {
      int from = firstStored(region.column() + j, region.row(), region.rows());
      int count = readStored(region.column() + j, region.row(), region.rows(), line);
      for (int i = 0; i < count; i++) {
        into[(from + i) * region.columns() + j] = line[i];
      }
    }
  }

  @Override
  public void readRuns(long first, long stride, int runs, int length, double[] into)
      throws IOException {
    readByLines(
        first,
        stride,
        runs,
        length,
        into,
        order,
        (row, column, count, piece) ->
            read(new Region((int) row, column, 1, count), order, order, piece));
  }

  private int firstStored(int row, int column, int count) {
    return lower ? 0 : Math.clamp(row - column, 0, count);
  }

  /** Reads those of some columns of a row that are stored, and returns how many are. */
  private int readStored(int row, int column, int count, double[] into) throws IOException {
    int from = firstStored(row, column, count);
    int stored = lower ? Math.clamp(row + 1L - column, 0, count) : count - from;
    if (stored > 0) {
      base.readRuns(origins.applyAsLong(row) + column + from, 0, 1, stored, into);
    }
    return stored;
  }
}
