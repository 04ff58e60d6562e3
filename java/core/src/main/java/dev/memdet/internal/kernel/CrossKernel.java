package dev.memdet.internal.kernel;

import dev.memdet.Layout;
import dev.memdet.Region;
import dev.memdet.Table;

/** The correlations of the points {@code down} the rows with those {@code across} the columns. */
record CrossKernel(Points down, Points across, Correlation correlation) implements Table {
  /** The most rows that are computed at a time, so that their two arrays stay in the L1 cache. */
  private static final int STRIP = 1536;

  /** The most coordinates in those rows, so that they stay in the L2 cache. */
  private static final int COORDINATES = 1 << 16;

  @Override
  public int rows() {
    return down.count();
  }

  @Override
  public int columns() {
    return across.count();
  }

  @Override
  public Layout layout() {
    return Layout.COLUMN_MAJOR;
  }

  @Override
  public void read(Region region, double[] into) {
    int rows = region.rows();
    int strip = Math.min(rows, Math.clamp(COORDINATES / (down.dimension() + 1), 128, STRIP));
    double[] squared = new double[strip];
    double[] values = new double[strip];
    for (int done = 0; done < rows; done += strip) {
      Points some = down.slice(region.row() + done, Math.min(strip, rows - done));
      for (int j = 0; j < region.columns(); j++) {
        some.squaredDistances(across, region.column() + j, squared);
        correlation.apply(squared, values, some.count());
        System.arraycopy(values, 0, into, j * rows + done, some.count());
      }
    }
  }
}
