package dev.memdet.internal.kernel;

import java.util.Arrays;

/**
 * p(x)·exp(−x) for a polynomial p. The Gaussian has x = r²/2, and a Matérn correlation of
 * half-integer smoothness ν has x = √(2ν)·r.
 */
final class ClosedForm implements Correlation {
  static final int MOST_TERMS = 16;

  /** The exponential is zero from 2⁻⁴⁹⁸ down, since subnormal products are slow. */
  private static final int HALVINGS = 498;

  private static final double LARGEST_X = 350;

  /** ln 2 / 256 in two parts. The first has so few bits that its multiples are exact. */
  private static final double STEP = 0x1.62e42feep-9;

  private static final double STEP_REST = 1.9082149292705877e-10 / 256;

  /** Adding it to a whole number puts that number in the low bits. */
  private static final double TO_LOW_BITS = 0x1p52;

  /** 2^(−j/256) and 2^(−k). */
  private static final double[] FRACTIONS = new double[256];

  private static final double[] POWERS = new double[512];

  static {
    Arrays.setAll(FRACTIONS, j -> StrictMath.pow(2, -j / 256.0));
    Arrays.setAll(POWERS, k -> k < HALVINGS ? Math.scalb(1.0, -k) : 0);
  }

  /** x is (factor·r²)^(power/2), where the power is 1 or 2. */
  private final double factor;

  private final int power;

  /** The coefficients of p, the constant first. */
  private final double[] polynomial;

  private ClosedForm(double factor, int power, double... polynomial) {
    this.factor = factor;
    this.power = power;
    this.polynomial = polynomial;
  }

  static ClosedForm gaussian() {
    return new ClosedForm(0.5, 2, 1);
  }

  /** Of smoothness n + ½. */
  static ClosedForm matern(int n) {
    double[] polynomial = new double[n + 1];
    polynomial[0] = 1;
    for (int k = 0; k < n; k++) {
      polynomial[k + 1] = polynomial[k] * 2 * (n - k) / ((2 * n - k) * (k + 1));
    }
    return new ClosedForm(2 * n + 1, 1, polynomial);
  }

  /** r·dx/dr is power·x, so the slope's polynomial is power·x·(p − p′). */
  @Override
  public Correlation slope() {
    double[] slope = new double[polynomial.length + 1];
    for (int k = 0; k < polynomial.length; k++) {
      slope[k + 1] += power * polynomial[k];
      slope[k] -= power * k * polynomial[k];
    }
    return new ClosedForm(factor, power, slope);
  }

  @Override
  public void apply(double[] x, double[] into, int count) {
    if (power == 1) {
      scaleRoots(factor, x, count);
    } else {
      scale(factor, x, count);
    }
    Arrays.fill(into, 0, count, polynomial[polynomial.length - 1]);
    for (int k = polynomial.length - 2; k >= 0; k--) {
      hornerStep(x, polynomial[k], into, count);
    }
    multiplyByRemainders(x, into, count);
    multiplyByPowers(x, into, count);
  }

  private static void scaleRoots(double factor, double[] x, int count) {
    for (int i = 0; i < count; i++) {
      x[i] = Math.min(Math.sqrt(factor * x[i]), LARGEST_X);
    }
  }

  private static void scale(double factor, double[] x, int count) {
    for (int i = 0; i < count; i++) {
      x[i] = Math.min(factor * x[i], LARGEST_X);
    }
  }

  private static void hornerStep(double[] x, double coefficient, double[] values, int count) {
    for (int i = 0; i < count; i++) {
      values[i] = values[i] * x[i] + coefficient;
    }
  }

  /**
   * Splits exp(−x) into 2^(−n/256)·exp(t), multiplies by the second factor, and leaves n in x. With
   * |t| ≤ ln 2 / 512, five terms of the series are exact to rounding. {@link Math#exp} takes four
   * times as long, and its last bit may depend on which compiler ran it.
   */
  private static void multiplyByRemainders(double[] x, double[] values, int count) {
    for (int i = 0; i < count; i++) {
      double n = Math.rint(x[i] * (1 / STEP));
      double t = n * STEP - x[i] + n * STEP_REST;
      x[i] = n + TO_LOW_BITS;
      values[i] *= 1 + (t + t * t * (1.0 / 2 + t * (1.0 / 6 + t * (1.0 / 24))));
    }
  }

  private static void multiplyByPowers(double[] steps, double[] values, int count) {
    for (int i = 0; i < count; i++) {
      int n = (int) Double.doubleToRawLongBits(steps[i]);
      values[i] *= FRACTIONS[n & 255] * POWERS[(n >> 8) & 511];
    }
  }
}
