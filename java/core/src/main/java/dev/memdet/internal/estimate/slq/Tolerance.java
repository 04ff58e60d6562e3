package dev.memdet.internal.estimate.slq;

import dev.memdet.estimate.Interval;
import dev.memdet.internal.host.Failures;

/** The most that an interval's half-width may be: an amount, or a share of the value. */
public record Tolerance(double amount, boolean relative) {
  public Tolerance {
    if (!(amount > 0) || Double.isInfinite(amount)) {
      throw Failures.input(
          "The error to estimate within must be positive and finite, not %s.", amount);
    }
  }

  /** The amount, whichever value in an interval is the true one. */
  double at(Interval interval) {
    return relative ? amount * Math.max(0, Math.max(interval.low(), -interval.high())) : amount;
  }
}
