package dev.memdet.internal.run;

import dev.memdet.Plan;
import dev.memdet.Report;
import dev.memdet.Traffic;

/** A finished run's report. */
public record RunReport(
    double seconds,
    double readSeconds,
    double writeSeconds,
    long flops,
    Traffic traffic,
    long peakMemoryBytes,
    long peakDeviceMemoryBytes,
    long uploadedBytes,
    Plan plan)
    implements Report {
  @Override
  public double computeSeconds() {
    return seconds - readSeconds - writeSeconds;
  }
}
