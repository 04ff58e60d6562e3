package dev.memdet.internal.kernel;

import java.util.Arrays;

/**
 * The Matérn correlation of any smoothness ν, or its slope.
 *
 * <p>The first is the mean of exp(−r²/(2U)) over U ~ Gamma(ν, 1/ν), and the second has the further
 * factor r²/U. In ln U those integrands decay so fast that the trapezoidal rule is exact to
 * rounding. It takes hundreds of terms, so its logarithm is tabulated once, as piecewise Chebyshev
 * series in ln r².
 */
final class Matern implements Correlation {
  private static final double FIRST_LOG = -60;
  private static final double LAST_LOG = 20;
  private static final int TERMS = 18;

  /** Terms this far below the largest, in logarithm, no longer change the sum. */
  private static final double TAIL = 42;

  /** Smaller values become zero, since subnormal products are slow. */
  private static final double NEGLIGIBLE = 1e-150;

  private final double smoothness;

  /** 0 for the correlation, and 1 for its slope. */
  private final int power;

  private final double logTotal;
  private final double[][] series = new double[(int) (LAST_LOG - FIRST_LOG)][];

  Matern(double smoothness, int power) {
    this.smoothness = smoothness;
    this.power = power;
    logTotal = logIntegral(0, 0);
    Arrays.setAll(series, piece -> chebyshev(FIRST_LOG + piece));
  }

  @Override
  public Correlation slope() {
    return new Matern(smoothness, 1);
  }

  @Override
  public void apply(double[] squared, double[] into, int count) {
    for (int i = 0; i < count; i++) {
      double value = squared[i] == 0 ? 1 - power : at(squared[i]);
      into[i] = value > NEGLIGIBLE ? value : 0;
    }
  }

  private double at(double squared) {
    double at = Math.log(squared) - FIRST_LOG;
    if (at < 0) {
      return Math.exp(logValue(squared));
    }
    if (at >= series.length) {
      return 0;
    }
    // Clenshaw's recurrence.
    double[] coefficients = series[(int) at];
    double x = 2 * (at - (int) at) - 1;
    double next = 0;
    double after = 0;
    for (int k = TERMS - 1; k > 0; k--) {
      double current = coefficients[k] + 2 * x * next - after;
      after = next;
      next = current;
    }
    return Math.exp(coefficients[0] / 2 + x * next - after);
  }

  private double[] chebyshev(double start) {
    double[] coefficients = new double[TERMS];
    for (int node = 0; node < TERMS; node++) {
      double angle = Math.PI * (node + 0.5) / TERMS;
      double value = logValue(Math.exp(start + (1 + Math.cos(angle)) / 2));
      for (int k = 0; k < TERMS; k++) {
        coefficients[k] += 2 * value * Math.cos(k * angle) / TERMS;
      }
    }
    return coefficients;
  }

  private double logValue(double squared) {
    return power * Math.log(squared) + logIntegral(squared, power) - logTotal;
  }

  /** ln ∫ exp(ν·(t − eᵗ + 1) − k·t − r²·e⁻ᵗ/2) dt, summed outwards from the peak. */
  private double logIntegral(double squared, int k) {
    double rise = smoothness - k;
    double curvature = Math.sqrt(rise * rise + 2 * smoothness * squared);
    double peak =
        rise > 0
            ? Math.log((curvature + rise) / (2 * smoothness))
            : Math.log(squared) - Math.log(curvature - rise);
    double step = Math.min(0.2, 0.5 / Math.sqrt(curvature));
    double top = exponent(peak, squared, k);
    double sum = 1;
    for (int direction = -1; direction <= 1; direction += 2) {
      double drop = 0;
      for (int node = 1; drop > -TAIL; node++) {
        drop = exponent(peak + direction * node * step, squared, k) - top;
        sum += Math.exp(drop);
      }
    }
    return top + Math.log(sum * step);
  }

  private double exponent(double t, double squared, int k) {
    return smoothness * (t - Math.expm1(t))
        - k * t
        - (squared == 0 ? 0 : Math.exp(Math.log(squared / 2) - t));
  }
}
