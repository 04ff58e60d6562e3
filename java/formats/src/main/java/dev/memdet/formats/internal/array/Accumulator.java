package dev.memdet.formats.internal.array;

import java.io.IOException;

/** Adds entries to a square or oblong matrix in scratch, by columns, a page of it at a time. */
final class Accumulator {
  private static final int PAGE = 512;
  private static final int BLOCK = 256;

  private final Conversion target;
  private final long rows;
  private final long entries;
  private final double[] page = new double[PAGE];
  private long start = -PAGE;

  Accumulator(Conversion target, long rows, long columns) {
    this.target = target;
    this.rows = rows;
    entries = rows * columns;
  }

  void add(long row, long column, double value) throws IOException {
    long entry = column * rows + row;
    if (entry < start || entry >= start + PAGE) {
      flush();
      start = entry - entry % PAGE;
      target.contents().readRuns(start, 0, 1, (int) Math.min(PAGE, entries - start), page);
    }
    page[(int) (entry - start)] += value;
  }

  void flush() {
    if (start >= 0) {
      target.write(start, page, 0, (int) Math.min(PAGE, entries - start));
    }
    start = -PAGE;
  }

  /** Adds the transpose of what is below the diagonal, times a sign, above it. */
  void mirror(double sign) throws IOException {
    double[] lower = new double[BLOCK * BLOCK];
    double[] line = new double[BLOCK];
    for (long column = 0; column < rows; column += BLOCK) {
      int width = (int) Math.min(BLOCK, rows - column);
      for (long row = column; row < rows; row += BLOCK) {
        int height = (int) Math.min(BLOCK, rows - row);
        target.contents().readRuns(column * rows + row, rows, width, height, lower);
        for (int i = 0; i < height; i++) {
          int count = row == column ? i : width;
          for (int j = 0; j < count; j++) {
            line[j] = sign * lower[j * height + i];
          }
          target.write((row + i) * rows + column, line, 0, count);
        }
      }
    }
  }
}
