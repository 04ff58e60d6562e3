package dev.memdet.internal.kernel;

import dev.memdet.MatrixSource;
import dev.memdet.Region;
import dev.memdet.internal.host.Failures;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;

/** Correlations that depend on the distance between points alone. */
public final class StationaryKernel implements MatrixSource {
  /**
   * Smaller entries become zero: their products would be subnormal, which is slow on many
   * processors.
   */
  private static final double NEGLIGIBLE = 1e-150;

  private final int order;

  /** One array for each axis, in units of the length scale. */
  private final double[][] axes;

  private final DoubleUnaryOperator ofSquaredDistance;

  public StationaryKernel(
      double[][] points, double lengthScale, DoubleUnaryOperator ofSquaredDistance) {
    if (!(lengthScale > 0) || Double.isInfinite(lengthScale)) {
      throw Failures.input(
          "The length scale (--length-scale) must be positive, not %s.", lengthScale);
    }
    this.ofSquaredDistance = ofSquaredDistance;
    order = points.length;
    axes = new double[order == 0 ? 0 : points[0].length][order];
    for (int i = 0; i < order; i++) {
      if (points[i].length != axes.length) {
        throw Failures.input(
            "Point %d has %d coordinates, but point 0 has %d.", i, points[i].length, axes.length);
      }
      for (int k = 0; k < axes.length; k++) {
        axes[k][i] = points[i][k] / lengthScale;
        if (!Double.isFinite(axes[k][i])) {
          throw Failures.input(
              "Point %d (counting from 0) has the coordinate %s.", i, points[i][k]);
        }
      }
    }
  }

  @Override
  public int order() {
    return order;
  }

  @Override
  public void read(Region region, double[] into) {
    int rows = region.rows();
    for (int j = 0; j < region.columns(); j++) {
      int first = j * rows;
      Arrays.fill(into, first, first + rows, 0);
      for (double[] axis : axes) {
        double centre = axis[region.column() + j];
        for (int i = 0; i < rows; i++) {
          double difference = axis[region.row() + i] - centre;
          into[first + i] += difference * difference;
        }
      }
      correlate(into, first, first + rows);
    }
  }

  private void correlate(double[] values, int from, int to) {
    for (int i = from; i < to; i++) {
      double correlation = ofSquaredDistance.applyAsDouble(values[i]);
      values[i] = correlation > NEGLIGIBLE ? correlation : 0;
    }
  }

  @Override
  public boolean isSymmetric() {
    return true;
  }

  @Override
  public boolean isThreadSafe() {
    return true;
  }
}
