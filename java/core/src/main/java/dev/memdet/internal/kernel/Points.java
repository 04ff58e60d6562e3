package dev.memdet.internal.kernel;

import dev.memdet.Remedy;
import dev.memdet.internal.host.Failures;
import java.util.Arrays;

/**
 * Points, and the length scales that their distances are measured in. Coordinates are subtracted
 * before they are scaled, so points far from the origin, such as time stamps, lose no digits.
 */
public final class Points {
  private final int count;

  /** One array of coordinates for each axis. */
  private final double[][] axes;

  /** As they were given: one for each axis, or one for all. */
  private final double[] lengthScales;

  /** The reciprocal of each axis's length scale. */
  private final double[] weights;

  private Points(int count, double[][] axes, double[] lengthScales) {
    this.count = count;
    this.axes = axes;
    this.lengthScales = lengthScales;
    weights = new double[axes.length];
    Arrays.setAll(weights, k -> 1 / lengthScales[k % lengthScales.length]);
  }

  public static Points of(double[][] points, double[] lengthScales) {
    int dimension = points.length == 0 ? lengthScales.length : points[0].length;
    if (lengthScales.length != 1 && lengthScales.length != Math.max(1, dimension)) {
      throw Failures.input(
          "There are %d length scales (%s) for points of %d coordinates. Give one, or one for"
              + " each.",
          lengthScales.length, Remedy.LENGTH_SCALE, dimension);
    }
    for (double scale : lengthScales) {
      if (!(scale >= Double.MIN_NORMAL) || Double.isInfinite(scale)) {
        throw Failures.input(
            "A length scale (%s) must be positive, not %s.", Remedy.LENGTH_SCALE, scale);
      }
    }
    return new Points(points.length, axes(points, dimension), lengthScales.clone());
  }

  /** Other points of the same space. */
  Points like(double[][] points) {
    return count == 0
        ? of(points, lengthScales)
        : new Points(points.length, axes(points, axes.length), lengthScales);
  }

  /** The same points, with only one of their coordinates. */
  Points along(int axis) {
    return new Points(count, new double[][] {axes[axis]}, new double[] {lengthScales[axis]});
  }

  /** A copy of some consecutive points. */
  Points slice(int first, int length) {
    double[][] some = new double[axes.length][];
    Arrays.setAll(some, k -> Arrays.copyOfRange(axes[k], first, first + length));
    return new Points(length, some, lengthScales);
  }

  /** A copy of the points with these indices. */
  Points select(int[] indices) {
    double[][] some = new double[axes.length][indices.length];
    for (int k = 0; k < axes.length; k++) {
      for (int i = 0; i < indices.length; i++) {
        some[k][i] = axes[k][indices[i]];
      }
    }
    return new Points(indices.length, some, lengthScales);
  }

  int count() {
    return count;
  }

  int dimension() {
    return axes.length;
  }

  double[] lengthScales() {
    return lengthScales;
  }

  double coordinate(int point, int axis) {
    return axes[axis][point];
  }

  /** A difference of coordinates, in length scales. */
  double scaled(double difference, int axis) {
    return difference * weights[axis];
  }

  /** r² between two of the points. */
  double squaredDistance(int first, int second) {
    double sum = 0;
    for (int k = 0; k < axes.length; k++) {
      double difference = (axes[k][first] - axes[k][second]) * weights[k];
      sum += difference * difference;
    }
    return sum;
  }

  /** r² from each of these points to one of some others. */
  void squaredDistances(Points others, int other, double[] into) {
    Arrays.fill(into, 0, count, 0);
    for (int k = 0; k < axes.length; k++) {
      addSquares(axes[k], others.axes[k][other], weights[k], into);
    }
  }

  private static void addSquares(double[] axis, double centre, double weight, double[] sums) {
    for (int i = 0; i < axis.length; i++) {
      double difference = (axis[i] - centre) * weight;
      sums[i] += difference * difference;
    }
  }

  private static double[][] axes(double[][] points, int dimension) {
    double[][] axes = new double[dimension][points.length];
    for (int i = 0; i < points.length; i++) {
      if (points[i].length != dimension) {
        throw Failures.input(
            "Point %d has %d coordinates, but the kernel's first point has %d.",
            i, points[i].length, dimension);
      }
      for (int k = 0; k < dimension; k++) {
        axes[k][i] = points[i][k];
        // Doubled, since a difference of two coordinates must be finite too.
        if (!Double.isFinite(2 * axes[k][i])) {
          throw Failures.input("Point %d (counting from 0) has the coordinate %s.", i, axes[k][i]);
        }
      }
    }
    return axes;
  }
}
