package dev.memdet.internal.estimate.slq;

import dev.memdet.Warning;
import dev.memdet.estimate.BoundedEstimate;
import dev.memdet.estimate.Interval;
import java.util.List;
import java.util.Optional;

/** An estimate to a stated error. */
public record Bounded(
    double logAbsDet,
    Optional<Interval> interval,
    List<Warning> warnings,
    double flops,
    boolean isExact,
    String preconditioner,
    int passes,
    boolean reachedTolerance)
    implements BoundedEstimate {
  public Bounded {
    warnings = List.copyOf(warnings);
  }
}
