package dev.memdet.internal.estimate;

import dev.memdet.Remedy;
import dev.memdet.internal.host.Failures;

/** Checks on the estimators' settings, whose errors name the setting. */
public final class Limits {
  private Limits() {}

  public static int atLeast(int least, int value, Object setting) {
    if (value < least) {
      throw Failures.input("%s must be at least %d, not %d.", setting, least, value);
    }
    return value;
  }

  public static double fraction(double value, Object setting) {
    if (!(value >= 0 && value < 1)) {
      throw Failures.input("%s must be at least 0 and below 1, not %s.", setting, value);
    }
    return value;
  }

  /** The number of points in so many rows. */
  public static int points(int rows, int outputs) {
    if (rows % atLeast(1, outputs, Remedy.OUTPUTS) != 0) {
      throw Failures.input(
          "%s is %d, which does not divide the order, %d.", Remedy.OUTPUTS, outputs, rows);
    }
    return rows / outputs;
  }
}
