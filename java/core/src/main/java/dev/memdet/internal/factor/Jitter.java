package dev.memdet.internal.factor;

import dev.memdet.Options;
import java.util.Optional;

/**
 * What an attempt adds to the diagonal, and where the search for the least such value stands. The
 * search takes long strides up until Cholesky succeeds, and then bisects the logarithm.
 *
 * @param failed the largest value that was too small
 * @param succeeded the smallest that was enough, or infinity
 */
public record Jitter(double value, double failed, double succeeded) {
  public static final Jitter NONE = new Jitter(0, 0, Double.POSITIVE_INFINITY);

  private static final double STRIDE = 256;
  private static final double CLOSE_ENOUGH = 2.01;

  /** The next value after a failure. None below {@code least} would change the matrix. */
  public Jitter afterFailure(double least) {
    return value == 0
        ? new Jitter(least, least / 2, succeeded)
        : between(value, succeeded > value ? succeeded : Double.POSITIVE_INFINITY);
  }

  /** The next value after a success, unless this one is small enough. */
  public Optional<Jitter> afterSuccess() {
    return value <= CLOSE_ENOUGH * failed ? Optional.empty() : Optional.of(between(failed, value));
  }

  public Options addedTo(Options options) {
    return value == 0 ? options : options.withShift(options.shift() + value);
  }

  private static Jitter between(double failed, double succeeded) {
    double middle =
        Double.isInfinite(succeeded) ? STRIDE * failed : Math.sqrt(failed) * Math.sqrt(succeeded);
    return new Jitter(succeeded <= CLOSE_ENOUGH * failed ? succeeded : middle, failed, succeeded);
  }
}
