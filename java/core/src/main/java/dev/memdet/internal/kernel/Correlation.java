package dev.memdet.internal.kernel;

import dev.memdet.Remedy;
import dev.memdet.internal.host.Failures;

/** A correlation ρ, as a function of the distance r in length scales. */
public sealed interface Correlation permits ClosedForm, Matern {
  /** Puts ρ for the first so many values of r² in {@code into}, and may overwrite those values. */
  void apply(double[] squared, double[] into, int count);

  /** −r·dρ/dr, which is the derivative by the length scale's logarithm. */
  Correlation slope();

  static Correlation gaussian() {
    return ClosedForm.gaussian();
  }

  static Correlation matern(double smoothness) {
    if (!(smoothness >= 1e-3 && smoothness <= 1e4)) {
      throw Failures.input(
          "The smoothness (%s) must be from 0.001 to 10000, not %s.",
          Remedy.SMOOTHNESS, smoothness);
    }
    return smoothness % 1 == 0.5 && smoothness < ClosedForm.MOST_TERMS
        ? ClosedForm.matern((int) smoothness)
        : new Matern(smoothness, 0);
  }
}
