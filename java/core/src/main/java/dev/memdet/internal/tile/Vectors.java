package dev.memdet.internal.tile;

/** Arithmetic on vectors in the heap. */
public final class Vectors {
  private static final int SHORT = 256;

  private Vectors() {}

  /** By halves, since the roundings of a long sum of equal terms all fall the same way. */
  public static double dot(double[] x, double[] y) {
    return dot(x, y, 0, x.length);
  }

  private static double dot(double[] x, double[] y, int start, int end) {
    if (end - start > SHORT) {
      int middle = (start + end) >>> 1;
      return dot(x, y, start, middle) + dot(x, y, middle, end);
    }
    // Four sums let the additions overlap.
    double a = 0;
    double b = 0;
    double c = 0;
    double d = 0;
    int i = start;
    for (; i + 3 < end; i += 4) {
      a += x[i] * y[i];
      b += x[i + 1] * y[i + 1];
      c += x[i + 2] * y[i + 2];
      d += x[i + 3] * y[i + 3];
    }
    for (; i < end; i++) {
      a += x[i] * y[i];
    }
    return (a + b) + (c + d);
  }

  /** y += α·x. */
  public static void axpy(double alpha, double[] x, double[] y) {
    for (int i = 0; i < y.length; i++) {
      y[i] += alpha * x[i];
    }
  }

  public static void scale(double factor, double[] x) {
    for (int i = 0; i < x.length; i++) {
      x[i] *= factor;
    }
  }

  /** Overwrites columns with the Q of their QR factorization, and returns R's diagonal. */
  public static double[] orthonormalize(double[][] columns) {
    double[] lengths = new double[columns.length];
    for (int k = 0; k < columns.length; k++) {
      // Gram–Schmidt is accurate if it is done twice.
      for (int n = 0; n < 2 * k; n++) {
        axpy(-dot(columns[n % k], columns[k]), columns[n % k], columns[k]);
      }
      lengths[k] = Magnitudes.norm(columns[k]);
      scale(lengths[k] == 0 ? 0 : 1 / lengths[k], columns[k]);
    }
    return lengths;
  }
}
