package dev.memdet.estimate;

import dev.memdet.Warning;
import dev.memdet.internal.estimate.Approximate;
import java.util.List;
import java.util.Optional;

/** An approximate log-determinant. */
public sealed interface Estimate permits Approximate, BoundedEstimate, SlqEstimate {
  /** {@return the estimate of ln |det|} */
  double logAbsDet();

  /**
   * {@return an interval for it, at 95% unless another level was asked for, if the method has one}
   */
  Optional<Interval> interval();

  /** {@return the reasons, if any, for caution} */
  List<Warning> warnings();

  /** {@return the leading floating-point operations, with a multiply-add counted as two} */
  double flops();
}
