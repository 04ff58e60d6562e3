package dev.memdet.estimate;

import dev.memdet.internal.estimate.slq.Sampled;

/** An estimate by stochastic Lanczos quadrature. Its interval covers the sampling error only. */
public sealed interface SlqEstimate extends Estimate permits Sampled {
  /** {@return the number of probes that were run, outliers included} */
  int samples();

  /** {@return how many of them were rejected as outliers} */
  int outliers();

  /** {@return whether the interval reached the tolerance} */
  boolean reachedTolerance();

  /**
   * {@return how much the estimate fell over the second half of the Lanczos steps} Unless that is
   * small, the estimate is biased upwards, often by more.
   */
  double quadratureChange();
}
