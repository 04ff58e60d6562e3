package dev.memdet.internal.estimate.flodance;

import java.util.function.DoubleUnaryOperator;

/**
 * No determinant ratio of a shifted kernel is below the shift s. So a law's ratios are bent towards
 * it as s + c·n⁻ᵖ would be, where c and p continue the law's value and slope at the end of the
 * sample.
 *
 * @param floor ln s for each output, or −∞ with no shift
 */
record ShiftFloor(double floor, int samples, int outputs) {
  private static final int SEGMENTS = 200;

  /**
   * ℓₙ for a curve of it beyond the sample, given the increment at the sample's end.
   *
   * @param falling whether to keep the ratios from rising again, as a law that bends up has them do
   */
  double apply(DoubleUnaryOperator curve, double lastIncrement, double n, boolean falling) {
    double excess = lastIncrement / outputs - floor;
    if (n <= samples || !(excess > -0.01) || Double.isInfinite(excess)) {
      return curve.applyAsDouble(n);
    }
    double above = -Math.expm1(-Math.max(excess, 1e-9));
    double sum = curve.applyAsDouble(samples);
    double fall = Double.NEGATIVE_INFINITY;
    for (int k = 0; k < SEGMENTS; k++) {
      double from = samples * Math.pow(n / samples, (double) k / SEGMENTS);
      double to = samples * Math.pow(n / samples, (k + 1.0) / SEGMENTS);
      double increment = (curve.applyAsDouble(to) - curve.applyAsDouble(from)) / (to - from);
      fall =
          Math.max(
              falling ? fall : Double.NEGATIVE_INFINITY, (lastIncrement - increment) / outputs);
      double bent =
          fall <= 0
              ? -fall
              : Math.log(1 - above + above * Math.exp(-fall / above) + Double.MIN_NORMAL);
      sum += (to - from) * (lastIncrement + outputs * Math.max(bent, -excess));
    }
    return sum;
  }
}
