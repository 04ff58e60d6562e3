package dev.memdet.cli;

import dev.memdet.Backend;
import dev.memdet.Inertia;
import dev.memdet.LogDet;
import dev.memdet.MemdetException;
import dev.memdet.Report;
import dev.memdet.Verification;
import java.util.List;

/** An exact result, as the commands print it. */
final class LogdetReport {
  private LogdetReport() {}

  static Fields json(LogDet result, List<String> warnings) {
    Report report = result.report();
    Fields fields =
        new Fields()
            .with("logabsdet", result.logAbsDet())
            .with("sign", result.sign())
            .with("order", result.order())
            .with("factorization", result.factorization())
            .with("backend", result.backend())
            .with("seconds", report.seconds())
            .with("warnings", warnings)
            .with("io", Fields.of(report.traffic()))
            .with(
                "time",
                new Fields()
                    .with("compute", report.computeSeconds())
                    .with("read", report.readSeconds())
                    .with("write", report.writeSeconds()))
            .with("flops", report.flops())
            .with("peakMemoryBytes", report.peakMemoryBytes())
            .with("peakDeviceMemoryBytes", report.peakDeviceMemoryBytes())
            .with("uploadedBytes", report.uploadedBytes())
            .with("jitter", result.jitter())
            .with("resumedFraction", report.resumedFraction())
            .with("plan", PlanCommand.json(report.plan()));
    result
        .inertia()
        .ifPresent(inertia ->
            fields.with(
                "inertia",
                new Fields()
                    .with("positive", inertia.positive())
                    .with("negative", inertia.negative())
                    .with("zero", inertia.zero())));
    return fields;
  }

  static Fields lines(LogDet result) {
    Report report = result.report();
    Fields fields =
        new Fields()
            .with("logabsdet", result.logAbsDet())
            .with("sign", result.sign())
            .with("order", result.order())
            .with(
                "factorization",
                Fields.word(result.factorization())
                    + " on the "
                    + Fields.word(result.backend())
                    + " back end, "
                    + PlanCommand.blocks(report.plan()));
    result
        .inertia()
        .map(LogdetReport::inertia)
        .ifPresent(inertia -> fields.with("inertia", inertia));
    if (result.jitter() > 0) {
      fields.with("jitter", result.jitter());
    }
    if (result.backend() == Backend.CUDA) {
      fields.with(
          "device", PlanCommand.device(report.peakDeviceMemoryBytes(), report.uploadedBytes()));
    }
    return fields
        .with(
            "time",
            Sizes.duration(report.seconds())
                + " (compute "
                + Sizes.duration(report.computeSeconds())
                + ", read "
                + Sizes.duration(report.readSeconds())
                + ", write "
                + Sizes.duration(report.writeSeconds())
                + ")")
        .with(
            "work",
            Sizes.scaled((double) report.flops(), "flop")
                + " at "
                + Sizes.scaled(report.flops() / report.seconds(), "flop/s"))
        .with("traffic", PlanCommand.traffic(report.traffic()))
        .with(
            "peak memory",
            Sizes.bytes(report.peakMemoryBytes())
                + " of "
                + Sizes.bytes(report.plan().budgetBytes()));
  }

  private static String inertia(Inertia inertia) {
    return inertia.positive()
        + " positive, "
        + inertia.negative()
        + " negative, "
        + inertia.zero()
        + " zero";
  }

  /** Adds a check's figures, and fails unless it has passed. */
  static void addCheck(Fields fields, Verification check) {
    fields.with("backwardError", check.backwardError()).with("condition", check.condition());
    if (!check.passed()) {
      throw new MemdetException(
          MemdetException.Kind.NUMERICAL,
          "The factor does not match the matrix: the backward error is "
              + (float) check.backwardError()
              + ". Check that it is the same matrix, or factor it again with --assume gen.");
    }
  }
}
