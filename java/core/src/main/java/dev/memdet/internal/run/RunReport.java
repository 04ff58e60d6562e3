package dev.memdet.internal.run;

import dev.memdet.Plan;
import dev.memdet.Report;
import dev.memdet.Traffic;
import dev.memdet.internal.host.Meter;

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
    double resumedFraction,
    Plan plan)
    implements Report {
  public static RunReport of(Meter meter, double seconds, Plan plan) {
    return new RunReport(
        seconds,
        meter.readSeconds(),
        meter.writeSeconds(),
        meter.flops(),
        meter.traffic(),
        meter.peak(),
        meter.peakOnDevice(),
        meter.bytesUploaded(),
        meter.resumedFraction(),
        plan);
  }

  @Override
  public double computeSeconds() {
    return seconds - readSeconds - writeSeconds;
  }
}
