package dev.memdet.internal.estimate.flodance;

import dev.memdet.internal.estimate.Special;
import java.util.Arrays;

/**
 * The terms of a law whose exponent drifts. With t = ln(n/n_s), the increment ℓₙ − ℓₙ₋₁ is a − ν·t
 * − κ·t²/2, and κ itself changes at every half step of t. The coefficients are a, ν, κ and those
 * changes, each of which acts on the side away from t = 0.
 *
 * @param retention the share of κ that outlasts each half step
 */
record DriftBasis(int samples, double retention) {
  static final double KNOT_STEP = 0.5;
  static final int SIZE = 3 + 30;

  /** The index of the first change at a positive t. */
  static final int FORWARD = 10;

  /** The terms summed over the increments above one n and up to another, in closed form. */
  double[] summed(double after, double upTo) {
    double[] sums = new double[SIZE];
    sums[0] = upTo - after;
    sums[1] =
        sums[0] * Math.log(samples) - (Special.logFactorial(upTo) - Special.logFactorial(after));
    // The sum over whole n is the integral between half-integers.
    double from = Math.log((after + 0.5) / samples);
    double to = Math.log((upTo + 0.5) / samples);
    double later = 0;
    for (int k = SIZE - 1; k >= FORWARD; k--) {
      double change = bend(Math.max(to, knot(k)), knot(k)) - bend(Math.max(from, knot(k)), knot(k));
      sums[k] = change + (retention - 1) * later;
      later = change + retention * later;
    }
    double earlier = 0;
    for (int k = 3; k < FORWARD; k++) {
      double change = bend(Math.min(to, knot(k)), knot(k)) - bend(Math.min(from, knot(k)), knot(k));
      sums[k] = change + (retention - 1) * earlier;
      earlier = change + retention * earlier;
    }
    sums[2] = bend(to, 0) - bend(from, 0) + (retention - 1) * (later + earlier);
    return sums;
  }

  double[] mean(double after, double upTo) {
    return Arrays.stream(summed(after, upTo)).map(sum -> sum / (upTo - after)).toArray();
  }

  private static double knot(int k) {
    return (k - FORWARD + 0.5) * KNOT_STEP;
  }

  /** An antiderivative in n of −(t − knot)²/2. */
  private double bend(double t, double knot) {
    double u = t - knot;
    return -samples * Math.exp(t) * (u * u / 2 - u + 1);
  }
}
