package dev.memdet.internal.run;

import dev.memdet.Factorization;
import dev.memdet.LogDet;
import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.Schedule;
import dev.memdet.Structure;
import dev.memdet.Warning;
import dev.memdet.internal.checkpoint.Checkpoint;
import dev.memdet.internal.checkpoint.FactorStore;
import dev.memdet.internal.checkpoint.Manifest;
import dev.memdet.internal.factor.Breakdown;
import dev.memdet.internal.factor.Outcome;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.input.DynamicRange;
import dev.memdet.internal.input.Operand;
import dev.memdet.internal.input.Symmetry;
import dev.memdet.internal.plan.ExecutionPlan;
import dev.memdet.internal.store.TileStore;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One call for a determinant. It starts with the cheapest factorization that may work, and starts
 * again if the matrix turns out to be asymmetric, unstable or out of range.
 */
public final class Driver {
  private final MatrixSource matrix;
  private final Options options;
  private final Function<Meter, Runner> runners;
  private final Meter meter;
  private final List<Warning> warnings = new ArrayList<>();
  private final long start = System.nanoTime();
  private int exponent;

  /** Why LDL was given up, if it was. */
  private String fallback = "";

  public Driver(MatrixSource matrix, Options options) {
    this(matrix, options, UnaryOperator.identity());
  }

  /** A job whose scratch store is wrapped, to throttle it or to make it fail. */
  public Driver(MatrixSource matrix, Options options, UnaryOperator<TileStore> stores) {
    this(meter -> new LocalRunner(matrix.order(), options, meter, stores), matrix, options);
  }

  private Driver(Function<Meter, Runner> runners, MatrixSource matrix, Options options) {
    this.matrix = matrix;
    this.options = options;
    this.runners = runners;
    meter = new Meter(options.progress(), options.cancellation());
  }

  /** Runs in a checkpoint, at a runner that is chosen once that is open. */
  public static LogDet run(
      MatrixSource matrix,
      Options options,
      Checkpoint checkpoint,
      Function<Meter, Runner> runners) {
    return new Driver(runners, matrix, options).run(checkpoint);
  }

  public LogDet run() {
    if (options.checkpoint().isEmpty()) {
      return run(null);
    }
    try (Checkpoint checkpoint = Checkpoint.forRun(options.checkpoint().get())) {
      return run(checkpoint);
    }
  }

  public LogDet run(@Nullable FactorStore keep) {
    try (Runner runner = runners.apply(meter)) {
      ExecutionPlan plan = plan(runner, Planning.firstChoice(operand(), options), keep);
      if (keep instanceof Checkpoint checkpoint) {
        Optional<Manifest> earlier =
            checkpoint.claim(Manifest.identity(matrix, options, runner.fingerprint(operand())));
        if (earlier.isPresent()) {
          plan = runner.resume(earlier.get());
          exponent = earlier.get().exponent();
          fallback = earlier.get().fallback();
        }
      }
      while (true) {
        try {
          return result(attempt(runner, plan, keep), plan);
        } catch (DynamicRange.Rescale e) {
          exponent += e.exponent();
        } catch (Symmetry.Violation e) {
          requireFreedomOfStructure(e);
          plan = plan(runner, Factorization.LU, keep);
        } catch (Breakdown e) {
          fallBack(e, runner, plan.factorization());
          plan = plan(runner, Factorization.LU, keep);
        }
      }
    }
  }

  private Operand operand() {
    return new Operand(matrix, options, exponent, meter);
  }

  private ExecutionPlan plan(Runner runner, Factorization kind, @Nullable FactorStore keep) {
    if (kind == Factorization.LU && !options.pivoting()) {
      throw Failures.input(
          "Only a symmetric matrix can be factored without pivoting. If this one is, name the half to trust (--triangle).");
    }
    return runner.plan(operand(), kind, keep != null);
  }

  private Outcome attempt(Runner runner, ExecutionPlan plan, @Nullable FactorStore keep) {
    warnings.clear();
    runner.admit(plan);
    if (keep != null) {
      keep.begin(plan, exponent, fallback);
    }
    return runner.run(operand(), plan, keep, warnings::add);
  }

  private void requireFreedomOfStructure(Symmetry.Violation violation) {
    if (options.structure() != Structure.AUTO) {
      throw Failures.input(
          "The matrix is not symmetric: %s. Use --assume gen, or name the half to trust (--triangle).",
          violation);
    }
  }

  private void fallBack(Breakdown breakdown, Runner runner, Factorization failed) {
    if (failed != Factorization.LU && !operand().isKnownSymmetric()) {
      // Only part of the matrix has been compared, and LDL may have had no business with it.
      try {
        runner.checkSymmetry(operand());
      } catch (Symmetry.Violation e) {
        requireFreedomOfStructure(e);
        return;
      }
    }
    if (!options.pivoting()) {
      throw Failures.numerical(
          "The factorization broke down without pivoting: %s. A repeated data point does that. Add to the diagonal (--shift).",
          breakdown);
    }
    if (options.schedule() == Schedule.PAPER) {
      throw Failures.numerical(
          "Pivoting inside diagonal blocks broke down: %s. Use the default schedule (--schedule default),"
              + " which can pivot across blocks.",
          breakdown);
    }
    fallback = String.valueOf(breakdown.getMessage());
  }

  private LogDet result(Outcome outcome, ExecutionPlan plan) {
    warnings.addAll(Diagnosis.ofFallback(fallback));
    meter.finish();
    double seconds = (System.nanoTime() - start) / 1e9;
    RunReport costs =
        new RunReport(
            seconds,
            meter.readSeconds(),
            meter.writeSeconds(),
            meter.flops(),
            meter.traffic(),
            meter.peak(),
            meter.peakOnDevice(),
            meter.bytesUploaded(),
            plan);
    return Result.of(
        outcome, options, matrix.elementType(), exponent, plan.backend(), warnings, costs);
  }
}
