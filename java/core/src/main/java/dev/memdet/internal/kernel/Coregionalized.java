package dev.memdet.internal.kernel;

import dev.memdet.Layout;
import dev.memdet.MatrixSource;
import dev.memdet.Region;
import dev.memdet.Warning;
import dev.memdet.internal.blas.SmallProblems;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.index.Range;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/** A scalar kernel spread over d outputs, each point by the square root of its own covariance. */
public final class Coregionalized implements MatrixSource {
  private final MatrixSource scalar;
  private final int outputs;

  /** Entry [k][i·d + a] is entry (a, k) of point i's root. */
  private final double[][] roots;

  public Coregionalized(MatrixSource scalar, double[][][] covariances) {
    if (covariances.length != scalar.order()) {
      throw Failures.input(
          "There are %d covariances for %d points.", covariances.length, scalar.order());
    }
    this.scalar = scalar;
    outputs = covariances.length == 0 ? 1 : covariances[0].length;
    requireOutputs(scalar.order(), outputs);
    roots = new double[outputs][scalar.order() * outputs];
    for (int point = 0; point < covariances.length; point++) {
      addRoot(point, covariances[point]);
    }
  }

  private Coregionalized(MatrixSource scalar, double[][] roots) {
    this.scalar = scalar;
    this.roots = roots;
    outputs = roots.length;
  }

  public MatrixSource scalar() {
    return scalar;
  }

  /** The model with the same covariances, over another matrix of the same order. */
  public MatrixSource over(MatrixSource other) {
    return new Coregionalized(other, roots);
  }

  public static double[][][] wishart(int points, int outputs, long seed) {
    requireOutputs(points, outputs);
    Random random = new Random(seed);
    double[][][] covariances = new double[points][outputs][outputs];
    double[] draw = new double[outputs];
    for (double[][] covariance : covariances) {
      for (int k = 0; k < 2 * outputs; k++) {
        Arrays.setAll(draw, _ -> random.nextGaussian());
        for (int a = 0; a < outputs; a++) {
          for (int b = 0; b < outputs; b++) {
            covariance[a][b] += draw[a] * draw[b] / (2 * outputs);
          }
        }
      }
    }
    return covariances;
  }

  @Override
  public int order() {
    return scalar.order() * outputs;
  }

  @Override
  public int outputs() {
    return outputs;
  }

  @Override
  public void read(Region region, double[] into) throws IOException {
    int rows = region.rows();
    Range down = points(region.row(), rows);
    Range across = points(region.column(), region.columns());
    double[] correlations = new double[down.size() * across.size()];
    scalar.read(
        scalar.layout() == Layout.COLUMN_MAJOR
            ? new Region(down.start(), across.start(), down.size(), across.size())
            : new Region(across.start(), down.start(), across.size(), down.size()),
        correlations);
    // Copies that start at index 0 give loops that the JIT compiler vectorizes.
    double[][] left = new double[outputs][];
    Arrays.setAll(left, k -> Arrays.copyOfRange(roots[k], region.row(), region.row() + rows));
    double[] sum = new double[rows];
    for (int j = 0; j < region.columns(); j++) {
      int column = region.column() + j;
      Arrays.fill(sum, 0);
      for (int k = 0; k < outputs; k++) {
        addMultiple(roots[k][column], left[k], sum);
      }
      int first = (column / outputs - across.start()) * down.size() - down.start();
      for (int point = down.start(); point < down.end(); point++) {
        int end = Math.min(rows, (point + 1) * outputs - region.row());
        for (int i = Math.max(0, point * outputs - region.row()); i < end; i++) {
          into[j * rows + i] = sum[i] * correlations[first + point];
        }
      }
    }
  }

  @Override
  public long residentBytes() {
    return scalar.residentBytes();
  }

  @Override
  public boolean isSymmetric() {
    return true;
  }

  @Override
  public boolean isThreadSafe() {
    return scalar.isThreadSafe();
  }

  @Override
  public List<Warning> warnings() {
    return scalar.warnings();
  }

  private static void addMultiple(double factor, double[] x, double[] sum) {
    for (int i = 0; i < sum.length; i++) {
      sum[i] += factor * x[i];
    }
  }

  private Range points(int first, int count) {
    return new Range(first / outputs, Math.ceilDiv(first + count, outputs));
  }

  private void addRoot(int point, double[][] covariance) {
    boolean valid =
        covariance.length == outputs
            && Arrays.stream(covariance)
                .allMatch(
                    row -> row.length == outputs && Arrays.stream(row).allMatch(Double::isFinite));
    SmallProblems.Eigen eigen = SmallProblems.eigen(valid ? covariance : new double[1][1]);
    if (!(eigen.values()[0] > 0)) {
      throw Failures.input(
          "The covariance of point %d is not a positive definite matrix of order %d.",
          point, outputs);
    }
    for (int e = 0; e < outputs; e++) {
      double[] vector = eigen.vectors()[e];
      for (int k = 0; k < outputs; k++) {
        for (int a = 0; a < outputs; a++) {
          roots[k][point * outputs + a] += Math.sqrt(eigen.values()[e]) * vector[a] * vector[k];
        }
      }
    }
  }

  private static void requireOutputs(int points, int outputs) {
    if (points < 0 || outputs < 1 || (long) points * outputs > Integer.MAX_VALUE) {
      throw Failures.input("%d points cannot have %d outputs each.", points, outputs);
    }
  }
}
