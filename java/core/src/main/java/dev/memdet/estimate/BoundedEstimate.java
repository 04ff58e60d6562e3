package dev.memdet.estimate;

import dev.memdet.internal.estimate.slq.Bounded;

/** An estimate whose 95% interval covers the quadrature's bias as well as the sampling error. */
public sealed interface BoundedEstimate extends Estimate permits Bounded {
  /** {@return whether the matrix was factored, since that was cheaper than estimating} */
  boolean isExact();

  /**
   * {@return what SLQ was preconditioned by: "none", "diagonal", "vecchia" or "float32"} Later
   * releases may add others.
   */
  String preconditioner();

  /** {@return how many times the matrix was read, or was multiplied by a block of vectors} */
  int passes();

  /** {@return whether the interval is as narrow as was asked} If not, a warning says why. */
  boolean reachedTolerance();
}
