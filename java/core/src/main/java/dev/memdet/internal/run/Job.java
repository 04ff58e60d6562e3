package dev.memdet.internal.run;

import dev.memdet.Backend;
import dev.memdet.Factorization;
import dev.memdet.LogDet;
import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.Schedule;
import dev.memdet.Structure;
import dev.memdet.Warning;
import dev.memdet.internal.factor.Breakdown;
import dev.memdet.internal.factor.Outcome;
import dev.memdet.internal.factor.Pivots;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.input.DynamicRange;
import dev.memdet.internal.input.Operand;
import dev.memdet.internal.input.Symmetry;
import dev.memdet.internal.plan.Blueprint;
import dev.memdet.internal.store.TileStore;
import dev.memdet.internal.tile.Magnitudes;
import dev.memdet.internal.tile.Workspace;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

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
  private int exponent;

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
    if (options.backend() == Backend.CUDA) {
      throw Failures.resource("This build has no CUDA back end. Use --backend cpu.");
    }
    Factorization kind = Planning.firstChoice(new Operand(matrix, options, 0, meter), options);
    while (true) {
      Operand operand = new Operand(matrix, options, exponent, meter);
      if (kind == Factorization.LU && !options.pivoting()) {
        throw Failures.input(
            "Only a symmetric matrix can be factored without pivoting. If this one is, name the half to trust (--triangle).");
      }
      Blueprint plan = Planning.forOperand(operand, kind, options);
      try {
        return result(operand.order() == 0 ? empty(kind) : attempt(operand, plan), plan);
      } catch (DynamicRange.Rescale e) {
        exponent += e.exponent();
      } catch (Symmetry.Violation e) {
        requireFreedomOfStructure(e);
        kind = Factorization.LU;
      } catch (Breakdown e) {
        fallBack(e, operand, kind);
        kind = Factorization.LU;
      }
    }
  }

  private Outcome attempt(Operand operand, Blueprint plan) {
    DynamicRange range = new DynamicRange(options.precision(), exponent == 0);
    warnings.removeIf(warning -> warning.kind() == Warning.Kind.SCRATCH_IN_MEMORY);
    Workspace workspace = new Workspace(plan.memoryBytes());
    try (workspace) {
      return new Attempt(operand, range, plan, options, meter, warnings::add, stores)
          .run(workspace);
    } finally {
      peakMemory = Math.max(peakMemory, workspace.peak());
    }
  }

  private static Outcome empty(Factorization kind) {
    Factorization found = kind == Factorization.LU ? kind : Factorization.CHOLESKY;
    return new Outcome(found, new Pivots(0), 0, false, new Magnitudes(0), new Magnitudes(0));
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
    warnings.add(
        Diagnosis.warning(
            Warning.Kind.FELL_BACK_TO_LU,
            "LDL would have been unstable, since %s, so pivoted LU was used.",
            String.valueOf(breakdown.getMessage())));
  }

  private LogDet result(Outcome outcome, Blueprint plan) {
    // Under the assumption of symmetry, Cholesky is just an LDL that needed no pivoting.
    boolean asLdl = options.structure() == Structure.SYMMETRIC && plan.problem().isSymmetric();
    Determinant determinant =
        new Determinant(
            outcome.pivots(), asLdl ? Factorization.LDL : outcome.factorization(), exponent);
    warnings.addAll(Diagnosis.of(outcome, determinant, options.precision(), matrix.elementType()));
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
            plan);
    return new Result(determinant, Backend.CPU, warnings, costs);
  }
}
