package dev.memdet.internal.run;

import dev.memdet.Factorization;
import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.Precision;
import dev.memdet.Remedy;
import dev.memdet.Schedule;
import dev.memdet.Structure;
import dev.memdet.internal.checkpoint.Checkpoint;
import dev.memdet.internal.checkpoint.FactorStore;
import dev.memdet.internal.checkpoint.Manifest;
import dev.memdet.internal.factor.Attempt;
import dev.memdet.internal.factor.Jitter;
import dev.memdet.internal.factor.Outcome;
import dev.memdet.internal.factor.Setback;
import dev.memdet.internal.factor.Verdict;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.input.Asymmetry;
import dev.memdet.internal.input.Equilibration;
import dev.memdet.internal.input.Operand;
import dev.memdet.internal.input.Scaling;
import dev.memdet.internal.input.Triangularity;
import dev.memdet.internal.plan.ExecutionPlan;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Chooses a run's first attempt, and the next one after a setback or a doubtful outcome. An attempt
 * goes from LDL to LU, or further down the list of {@link Scaling.Level}, and never back. So a run
 * makes five attempts at most, beside those of a search for {@link Jitter}.
 */
final class Recovery {
  /** Past this sensitivity, a matrix may be merely badly scaled, so it is worth a look. */
  private static final double SUSPECT_SENSITIVITY = 1e7;

  private final Operand operand;
  private final Options options;
  private final Runner runner;
  private final FactorStore store;
  private final Meter meter;
  private double[] diagonal = {};
  private boolean comparedSymmetry;

  Recovery(MatrixSource matrix, Options options, Runner runner, FactorStore store, Meter meter) {
    this.options = options;
    this.runner = runner;
    this.store = store;
    this.meter = meter;
    operand = new Operand(matrix, options, meter);
  }

  /** The attempt that a checkpoint holds, or else the cheapest that may work. */
  Attempt first(@Nullable Extension extension) {
    Attempt fresh =
        extension == null
            ? start(Planning.firstChoice(operand, options), "")
            : extension.attempt(runner, store);
    if (!(store instanceof Checkpoint checkpoint)) {
      return fresh;
    }
    return checkpoint
        .claim(Manifest.identity(operand.source(), options, runner.fingerprint(operand)))
        .filter(earlier -> earlier.triangular() || !fresh.triangular())
        .map(earlier -> earlier.with(runner.resume(earlier.plan())))
        .orElse(fresh);
  }

  /** That of a matrix that was found to be triangular. */
  double[] diagonal() {
    return diagonal;
  }

  /** The next attempt, or nothing if the verdict is an outcome that none would improve on. */
  Optional<Attempt> after(Attempt attempt, Verdict verdict) {
    if (verdict instanceof Outcome outcome) {
      return improved(attempt, outcome);
    }
    return switch ((Setback) verdict) {
      case Setback.Asymmetric(Asymmetry pair) ->
          Optional.of(withoutSymmetry(pair.unscaled(attempt.scaling())));
      case Setback.OutOfRange() ->
          ifAsymmetric(attempt).or(() -> Optional.of(attempt.with(equilibration(attempt))));
      case Setback.NotDefinite(int row) -> Optional.of(withMoreJitter(attempt, row));
      case Setback.Unstable unstable ->
          ifAsymmetric(attempt)
              .or(() -> ifBadlyScaled(attempt))
              .or(() -> Optional.of(withFullPivoting(unstable)));
    };
  }

  private Optional<Attempt> improved(Attempt attempt, Outcome outcome) {
    // Scaling changes nothing in Cholesky but the exponents.
    if (outcome.factorization() == Factorization.CHOLESKY || outcome.sensitivity() == 0) {
      return attempt.jitter().value() == 0
          ? Optional.empty()
          : attempt.jitter().afterSuccess().map(attempt::with);
    }
    Optional<Attempt> rescaled =
        mayBeBadlyScaled(outcome) ? ifBadlyScaled(attempt) : Optional.empty();
    boolean grew =
        !(outcome.growth() <= Outcome.stableGrowth(operand.order(), options.precision()));
    return rescaled.isEmpty() && grew && attempt.scaling().level() != Scaling.Level.RANDOMIZED
        ? Optional.of(attempt.with(attempt.scaling().randomized(operand.order())))
        : rescaled;
  }

  private boolean mayBeBadlyScaled(Outcome outcome) {
    double imbalanced = options.precision() == Precision.FLOAT32 ? 0x1p6 : 0x1p10;
    double suspect = Math.min(SUSPECT_SENSITIVITY, 0.01 / options.precision().roundoff());
    return outcome.imbalance() > imbalanced
        || !outcome.pivots().areFinite()
        || (!(outcome.sensitivity() / outcome.growth() <= suspect)
            && !outcome.slightlyIndefinite());
  }

  private Attempt start(Factorization kind, String fallback) {
    if (kind == Factorization.LU && !options.pivoting()) {
      throw Failures.input(
          "Only a symmetric matrix can be factored without pivoting. If this one is, name the half"
              + " to trust (%s).",
          Remedy.TRIANGLE);
    }
    ExecutionPlan plan = runner.plan(operand, kind, store);
    Optional<double[]> triangle =
        kind == Factorization.LU ? Triangularity.diagonal(operand, meter) : Optional.empty();
    diagonal = triangle.orElse(diagonal);
    return new Attempt(plan, Scaling.NONE, Jitter.NONE, triangle.isPresent(), fallback);
  }

  /** Only part of the matrix has been compared, and LDL may have had no business with it. */
  private Optional<Attempt> ifAsymmetric(Attempt attempt) {
    if (comparedSymmetry || !attempt.plan().problem().isSymmetric() || operand.isKnownSymmetric()) {
      return Optional.empty();
    }
    comparedSymmetry = true;
    return runner.asymmetry(operand).map(this::withoutSymmetry);
  }

  private Optional<Attempt> ifBadlyScaled(Attempt attempt) {
    return attempt.scaling().level() != Scaling.Level.NONE
        ? Optional.empty()
        : Optional.of(equilibration(attempt))
            .filter(scaling -> scaling.matters(options.precision()))
            .map(attempt::with);
  }

  private Scaling equilibration(Attempt attempt) {
    return Equilibration.of(operand, attempt.plan().problem().isSymmetric(), meter);
  }

  private Attempt withMoreJitter(Attempt attempt, int row) {
    if (options.autoJitter()) {
      double typical = Arrays.stream(operand.diagonal()).map(Math::abs).average().orElseThrow();
      Jitter next =
          attempt
              .jitter()
              .afterFailure(2 * options.precision().roundoff() * (typical > 0 ? typical : 1));
      if (next.value() > 0 && Double.isFinite(next.value())) {
        return attempt.with(next);
      }
    }
    throw Failures.numerical(
            "The matrix is not positive definite: pivot %d (counting from 0) is not positive. If"
                + " rounding made it so, use %s for the stored matrix's value, or add to the"
                + " diagonal (%s).",
            row, Remedy.SYMMETRIC, Remedy.SHIFT)
        .at(row, row);
  }

  private Attempt withoutSymmetry(Asymmetry pair) {
    if (options.autoJitter() || options.extension().isPresent()) {
      pair.refuse();
    }
    if (options.structure() != Structure.AUTO) {
      throw pair.failure(
          "Use " + Remedy.GENERAL + ", or name the half to trust (" + Remedy.TRIANGLE + ").");
    }
    return start(Factorization.LU, "");
  }

  private Attempt withFullPivoting(Setback.Unstable unstable) {
    if (!options.pivoting()) {
      throw Failures.numerical(
              "The factorization broke down without pivoting: %s. A repeated data point does that."
                  + " Add to the diagonal (%s).",
              unstable.reason(), Remedy.SHIFT)
          .at(unstable.row(), unstable.row());
    }
    if (options.schedule() == Schedule.PAPER) {
      throw Failures.numerical(
              "Pivoting inside diagonal blocks broke down: %s. Use the default schedule (%s), which"
                  + " can pivot across blocks.",
              unstable.reason(), Remedy.DEFAULT_SCHEDULE)
          .at(unstable.row(), unstable.row());
    }
    return start(Factorization.LU, unstable.reason());
  }
}
