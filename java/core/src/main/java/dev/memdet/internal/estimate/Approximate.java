package dev.memdet.internal.estimate;

import dev.memdet.Warning;
import dev.memdet.estimate.Estimate;
import dev.memdet.estimate.Interval;
import java.util.List;
import java.util.Optional;

/** An estimate with nothing more to say. */
public record Approximate(
    double logAbsDet, Optional<Interval> interval, List<Warning> warnings, double flops)
    implements Estimate {
  public Approximate {
    warnings = List.copyOf(warnings);
  }
}
