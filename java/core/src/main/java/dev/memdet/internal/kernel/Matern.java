package dev.memdet.internal.kernel;

import dev.memdet.internal.host.Failures;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;

/**
 * The Matérn correlation as a function of the squared distance in length scales.
 *
 * <p>For any smoothness ν it is the mean of exp(−r²/(2U)) over U ~ Gamma(ν, 1/ν). In ln U that
 * integrand decays so fast that the trapezoidal rule is exact to rounding. It takes hundreds of
 * terms, so its logarithm is tabulated once, as piecewise Chebyshev series in ln r².
 */
public final class Matern implements DoubleUnaryOperator {
  private static final double FIRST_LOG = -60;
  private static final double LAST_LOG = 20;
  private static final int TERMS = 18;

  /** Terms this far below the largest, in logarithm, no longer change the sum. */
  private static final double TAIL = 42;

  private final double smoothness;
  private final double logTotal;
  private final double[][] series = new double[(int) (LAST_LOG - FIRST_LOG)][];

  private Matern(double smoothness) {
    this.smoothness = smoothness;
    logTotal = logIntegral(0);
    Arrays.setAll(series, piece -> chebyshev(FIRST_LOG + piece));
  }

  public static DoubleUnaryOperator of(double smoothness) {
    if (!(smoothness >= 1e-3 && smoothness <= 1e4)) {
      throw Failures.input(
          "The smoothness (--smoothness) must be from 0.001 to 10000, not %s.", smoothness);
    }
    if (smoothness == 0.5) {
      return squared -> Math.exp(-Math.sqrt(squared));
    }
    if (smoothness == 1.5 || smoothness == 2.5) {
      double quadratic = smoothness == 2.5 ? 1.0 / 3 : 0;
      return squared -> {
        double x = Math.sqrt(2 * smoothness * squared);
        return (1 + x * (1 + quadratic * x)) * Math.exp(-x);
      };
    }
    return new Matern(smoothness);
  }

  @Override
  public double applyAsDouble(double squared) {
    double at = Math.log(squared) - FIRST_LOG;
    if (at < 0) {
      return squared == 0 ? 1 : Math.exp(logIntegral(squared) - logTotal);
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
      double value = logIntegral(Math.exp(start + (1 + Math.cos(angle)) / 2)) - logTotal;
      for (int k = 0; k < TERMS; k++) {
        coefficients[k] += 2 * value * Math.cos(k * angle) / TERMS;
      }
    }
    return coefficients;
  }

  /** ln ∫ exp(ν·(t − eᵗ + 1) − r²·e⁻ᵗ/2) dt, summed outwards from the peak. */
  private double logIntegral(double squared) {
    double curvature = Math.sqrt(smoothness * (smoothness + 2 * squared));
    double peak = Math.log((smoothness + curvature) / (2 * smoothness));
    double step = Math.min(0.2, 0.5 / Math.sqrt(curvature));
    double top = exponent(peak, squared);
    double sum = 1;
    for (int direction = -1; direction <= 1; direction += 2) {
      double drop = 0;
      for (int k = 1; drop > -TAIL; k++) {
        drop = exponent(peak + direction * k * step, squared) - top;
        sum += Math.exp(drop);
      }
    }
    return top + Math.log(sum * step);
  }

  private double exponent(double t, double squared) {
    return smoothness * (t - Math.expm1(t))
        - (squared == 0 ? 0 : Math.exp(Math.log(squared / 2) - t));
  }
}
