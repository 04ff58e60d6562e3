package dev.memdet.testing;

import java.util.Arrays;
import java.util.Random;

/** Plain arithmetic on small arrays, which shares nothing with the library. */
public final class Dense {
  /** A matrix entry as a function of its row and column. */
  public interface Entry {
    double at(int row, int column);
  }

  private Dense() {}

  public static double[][] of(int order, Entry entry) {
    return of(order, order, entry);
  }

  public static double[][] of(int rows, int columns, Entry entry) {
    double[][] a = new double[rows][columns];
    for (int i = 0; i < rows; i++) {
      for (int j = 0; j < columns; j++) {
        a[i][j] = entry.at(i, j);
      }
    }
    return a;
  }

  public static double[][] gaussian(int rows, int columns, long seed) {
    Random random = new Random(seed);
    return of(rows, columns, (_, _) -> random.nextGaussian());
  }

  public static double[][] symmetric(int order, long seed) {
    double[][] a = gaussian(order, order, seed);
    return of(order, (i, j) -> a[Math.max(i, j)][Math.min(i, j)]);
  }

  /** Well conditioned, with a diagonal near 1. */
  public static double[][] definite(int order, long seed) {
    double[][] gram = gram(gaussian(order, 2 * order + 5, seed));
    return of(order, (i, j) -> gram[i][j] / (2 * order + 5));
  }

  /** The inner products of the rows. */
  public static double[][] gram(double[][] x) {
    return of(x.length, (i, j) -> dot(x[i], x[j]));
  }

  public static double dot(double[] x, double[] y) {
    double sum = 0;
    for (int k = 0; k < x.length; k++) {
      sum += x[k] * y[k];
    }
    return sum;
  }

  public static double[][] transpose(double[][] a) {
    return of(a[0].length, a.length, (i, j) -> a[j][i]);
  }

  public static double[][] product(double[][] a, double[][] b) {
    double[][] columns = transpose(b);
    return of(a.length, columns.length, (i, j) -> dot(a[i], columns[j]));
  }

  /** The largest sum of absolute values in a row. It is NaN if any entry is. */
  public static double norm(double[][] a) {
    return Arrays.stream(a)
        .mapToDouble(row -> Arrays.stream(row).map(Math::abs).sum())
        .reduce(0, Math::max);
  }

  public static double distance(double[][] a, double[][] b) {
    return norm(of(a.length, a[0].length, (i, j) -> a[i][j] - b[i][j]));
  }

  public static float[][] toFloats(double[][] a) {
    float[][] narrow = new float[a.length][a.length];
    for (int i = 0; i < a.length; i++) {
      for (int j = 0; j < a.length; j++) {
        narrow[i][j] = (float) a[i][j];
      }
    }
    return narrow;
  }
}
