package dev.memdet.internal.estimate.slq;

import dev.memdet.Warning;
import dev.memdet.estimate.Interval;
import dev.memdet.estimate.SlqEstimate;
import java.util.List;
import java.util.Optional;

/** SLQ's result. */
public record Sampled(
    double logAbsDet,
    Optional<Interval> interval,
    List<Warning> warnings,
    double flops,
    int samples,
    int outliers,
    boolean reachedTolerance,
    double quadratureChange)
    implements SlqEstimate {
  public Sampled {
    warnings = List.copyOf(warnings);
  }
}
