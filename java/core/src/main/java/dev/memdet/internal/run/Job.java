package dev.memdet.internal.run;

import dev.memdet.Factor;
import dev.memdet.Factorization;
import dev.memdet.LogDet;
import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.Schedule;
import dev.memdet.Structure;
import dev.memdet.Warning;
import dev.memdet.internal.checkpoint.Checkpoint;
import dev.memdet.internal.checkpoint.Manifest;
import dev.memdet.internal.factor.Breakdown;
import dev.memdet.internal.factor.Outcome;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.input.DynamicRange;
import dev.memdet.internal.input.Fingerprint;
import dev.memdet.internal.input.Operand;
import dev.memdet.internal.input.Sweep;
import dev.memdet.internal.input.Symmetry;
import dev.memdet.internal.plan.Blueprint;
import dev.memdet.internal.store.TileStore;
import dev.memdet.internal.tile.Workspace;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One call for a determinant. It starts with the cheapest factorization that may work, and starts
 * again if the matrix turns out to be asymmetric, unstable or out of range.
 */
public final class Job {
  private final MatrixSource matrix;
  private final Options options;
  private final UnaryOperator<TileStore> stores;
  private final Meter meter;
  private final List<Warning> warnings = new ArrayList<>();
  private final long start = System.nanoTime();
  private long peakMemory;
  private long deviceBytes;
  private int exponent;

  /** Why LDL was given up, if it was. */
  private String fallback = "";

  public Job(MatrixSource matrix, Options options) {
    this(matrix, options, UnaryOperator.identity());
  }

  /** A job whose scratch store is wrapped, to throttle it or to make it fail. */
  public Job(MatrixSource matrix, Options options, UnaryOperator<TileStore> stores) {
    this.matrix = matrix;
    this.options = options;
    this.stores = stores;
    meter = new Meter(options.progress(), options.cancellation());
  }

  public LogDet run() {
    if (options.checkpoint().isEmpty()) {
      return run(null);
    }
    try (Checkpoint checkpoint = Checkpoint.forRun(options)) {
      return run(checkpoint);
    }
  }

  public Factor factor() {
    Checkpoint checkpoint = Checkpoint.forRun(options);
    try {
      return new StoredFactor(checkpoint, options, Optional.of(run(checkpoint)));
    } catch (RuntimeException | Error e) {
      checkpoint.close();
      throw e;
    }
  }

  private LogDet run(@Nullable Checkpoint checkpoint) {
    deviceBytes = Device.budget(matrix.order(), options);
    try (Team team = new Team(options.threads())) {
      Blueprint plan = plan(Planning.firstChoice(operand(), options), checkpoint);
      Manifest identity = checkpoint == null ? null : identity(team);
      if (identity != null && checkpoint != null && checkpoint.manifest().isPresent()) {
        Manifest earlier = checkpoint.manifest().get();
        earlier.requireMatch(identity, checkpoint.directory().path());
        plan = earlier.plan(deviceBytes);
        exponent = earlier.exponent();
        fallback = earlier.fallback();
      }
      while (true) {
        try {
          return result(attempt(plan, team, checkpoint, identity), plan);
        } catch (DynamicRange.Rescale e) {
          exponent += e.exponent();
        } catch (Symmetry.Violation e) {
          requireFreedomOfStructure(e);
          plan = plan(Factorization.LU, checkpoint);
        } catch (Breakdown e) {
          fallBack(e, operand(), plan.factorization());
          plan = plan(Factorization.LU, checkpoint);
        }
      }
    }
  }

  private Operand operand() {
    return new Operand(matrix, options, exponent, meter);
  }

  private Blueprint plan(Factorization kind, @Nullable Checkpoint checkpoint) {
    if (kind == Factorization.LU && !options.pivoting()) {
      throw Failures.input(
          "Only a symmetric matrix can be factored without pivoting. If this one is, name the half to trust (--triangle).");
    }
    return Planning.forOperand(operand(), kind, options, checkpoint != null, deviceBytes);
  }

  /** A factor in scratch is never resumed, so it needs no pass for a fingerprint. */
  private Manifest identity(Team team) {
    Operand operand = operand();
    return Manifest.identity(
        matrix,
        options,
        options.checkpoint().isEmpty()
            ? 0
            : Fingerprint.of(operand, new Sweep(operand, team, meter)));
  }

  private Outcome attempt(
      Blueprint plan, Team team, @Nullable Checkpoint checkpoint, @Nullable Manifest identity) {
    warnings.clear();
    // The first tile that a resumed run loads may be a tiny one far from the diagonal.
    boolean resumed = checkpoint != null && checkpoint.hasSteps();
    Attempt attempt =
        new Attempt(
            operand(),
            new DynamicRange(options.precision(), exponent == 0 && !resumed),
            plan,
            options,
            team,
            meter,
            warnings::add,
            stores);
    Workspace workspace = new Workspace(plan.memoryBytes());
    try (workspace) {
      return checkpoint == null || identity == null
          ? attempt.run(workspace)
          : attempt.run(workspace, checkpoint, identity.with(plan, exponent, fallback));
    } finally {
      peakMemory = Math.max(peakMemory, workspace.peak());
    }
  }

  private void requireFreedomOfStructure(Symmetry.Violation violation) {
    if (options.structure() != Structure.AUTO) {
      throw Failures.input(
          "The matrix is not symmetric: %s. Use --assume gen, or name the half to trust (--triangle).",
          violation);
    }
  }

  private void fallBack(Breakdown breakdown, Operand operand, Factorization failed) {
    if (failed != Factorization.LU && !operand.isKnownSymmetric()) {
      // Only part of the matrix has been compared, and LDL may have had no business with it.
      try {
        Symmetry.of(operand, options).checkAll();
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

  private LogDet result(Outcome outcome, Blueprint plan) {
    warnings.addAll(Diagnosis.ofFallback(fallback));
    meter.finish();
    double seconds = (System.nanoTime() - start) / 1e9;
    Costs costs =
        new Costs(
            seconds,
            meter.readSeconds(),
            meter.writeSeconds(),
            meter.flops(),
            meter.traffic(),
            peakMemory,
            meter.peakOnDevice(),
            meter.bytesUploaded(),
            plan);
    return Result.of(
        outcome, options, matrix.elementType(), exponent, plan.backend(), warnings, costs);
  }
}
