package dev.memdet;

/** Follows a run. It is called on the thread that called Memdet, and may throw to end the run. */
@FunctionalInterface
public interface ProgressListener {
  /**
   * Reports progress, at most once for each thousandth of the work.
   *
   * @param fraction the share of the arithmetic that is done, from 0 to 1. It drops back if the run
   *     has to start again with another factorization.
   */
  void onProgress(double fraction);

  /**
   * Reports a warning that is known before the work starts, such as that it will be very slow. The
   * result has it too. By default this does nothing.
   *
   * @param warning the warning
   */
  default void onWarning(Warning warning) {}
}
