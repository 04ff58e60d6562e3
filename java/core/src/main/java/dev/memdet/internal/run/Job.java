package dev.memdet.internal.run;

import dev.memdet.Factorization;
import dev.memdet.LogDet;
import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.Schedule;
import dev.memdet.Structure;
import dev.memdet.Warning;
import dev.memdet.internal.checkpoint.Checkpoint;
import dev.memdet.internal.checkpoint.Keep;
import dev.memdet.internal.checkpoint.Manifest;
import dev.memdet.internal.checkpoint.ScratchKeep;
import dev.memdet.internal.factor.Breakdown;
import dev.memdet.internal.factor.Outcome;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.input.DynamicRange;
import dev.memdet.internal.input.Operand;
import dev.memdet.internal.input.Symmetry;
import dev.memdet.internal.plan.Blueprint;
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
public final class Job {
  private final MatrixSource matrix;
  private final Options options;
  private final Function<Meter, Venue> venues;
  private final Meter meter;
  private final List<Warning> warnings = new ArrayList<>();
  private final long start = System.nanoTime();
  private int exponent;

  /** Why LDL was given up, if it was. */
  private String fallback = "";

  public Job(MatrixSource matrix, Options options) {
    this(matrix, options, UnaryOperator.identity());
  }

  /** A job whose scratch store is wrapped, to throttle it or to make it fail. */
  public Job(MatrixSource matrix, Options options, UnaryOperator<TileStore> stores) {
    this(meter -> new LocalVenue(matrix.order(), options, meter, stores), matrix, options);
  }

  private Job(Function<Meter, Venue> venues, MatrixSource matrix, Options options) {
    this.matrix = matrix;
    this.options = options;
    this.venues = venues;
    meter = new Meter(options.progress(), options.cancellation());
  }

  /** Runs in a checkpoint, at a venue that is chosen once that is open. */
  public static LogDet run(
      MatrixSource matrix, Options options, Checkpoint checkpoint, Function<Meter, Venue> venues) {
    return new Job(venues, matrix, options).run(checkpoint);
  }

  public LogDet run() {
    if (options.checkpoint().isEmpty()) {
      return run(null);
    }
    try (Checkpoint checkpoint = Checkpoint.forRun(options.checkpoint().get())) {
      return run(checkpoint);
    }
  }

  /** Keeps the factor in the options' checkpoint, or in scratch if there is none. */
  public StoredFactor factor() {
    return options
        .checkpoint()
        .map(path -> factor(Checkpoint.forRun(path)))
        .orElseGet(this::factorInScratch);
  }

  public StoredFactor factorInScratch() {
    return factor(new ScratchKeep(matrix, options));
  }

  private StoredFactor factor(Keep keep) {
    try {
      return new StoredFactor(keep, options, Optional.of(run(keep)));
    } catch (RuntimeException | Error e) {
      keep.close();
      throw e;
    }
  }

  private LogDet run(@Nullable Keep keep) {
    try (Venue venue = venues.apply(meter)) {
      Blueprint plan = plan(venue, Planning.firstChoice(operand(), options), keep);
      if (keep instanceof Checkpoint checkpoint) {
        Optional<Manifest> earlier =
            checkpoint.claim(Manifest.identity(matrix, options, venue.fingerprint(operand())));
        if (earlier.isPresent()) {
          plan = venue.resume(earlier.get());
          exponent = earlier.get().exponent();
          fallback = earlier.get().fallback();
        }
      }
      while (true) {
        try {
          return result(attempt(venue, plan, keep), plan);
        } catch (DynamicRange.Rescale e) {
          exponent += e.exponent();
        } catch (Symmetry.Violation e) {
          requireFreedomOfStructure(e);
          plan = plan(venue, Factorization.LU, keep);
        } catch (Breakdown e) {
          fallBack(e, venue, plan.factorization());
          plan = plan(venue, Factorization.LU, keep);
        }
      }
    }
  }

  private Operand operand() {
    return new Operand(matrix, options, exponent, meter);
  }

  private Blueprint plan(Venue venue, Factorization kind, @Nullable Keep keep) {
    if (kind == Factorization.LU && !options.pivoting()) {
      throw Failures.input(
          "Only a symmetric matrix can be factored without pivoting. If this one is, name the half to trust (--triangle).");
    }
    return venue.plan(operand(), kind, keep != null);
  }

  private Outcome attempt(Venue venue, Blueprint plan, @Nullable Keep keep) {
    warnings.clear();
    venue.admit(plan);
    if (keep != null) {
      keep.begin(plan, exponent, fallback);
    }
    return venue.run(operand(), plan, keep, warnings::add);
  }

  private void requireFreedomOfStructure(Symmetry.Violation violation) {
    if (options.structure() != Structure.AUTO) {
      throw Failures.input(
          "The matrix is not symmetric: %s. Use --assume gen, or name the half to trust (--triangle).",
          violation);
    }
  }

  private void fallBack(Breakdown breakdown, Venue venue, Factorization failed) {
    if (failed != Factorization.LU && !operand().isKnownSymmetric()) {
      // Only part of the matrix has been compared, and LDL may have had no business with it.
      try {
        venue.checkSymmetry(operand());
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
            meter.peak(),
            meter.peakOnDevice(),
            meter.bytesUploaded(),
            plan);
    return Result.of(
        outcome, options, matrix.elementType(), exponent, plan.backend(), warnings, costs);
  }
}
