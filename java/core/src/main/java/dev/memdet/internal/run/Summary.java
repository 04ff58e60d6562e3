package dev.memdet.internal.run;

import dev.memdet.Factorization;
import dev.memdet.Options;
import dev.memdet.internal.checkpoint.FactorStore;
import dev.memdet.internal.checkpoint.Manifest;
import dev.memdet.internal.factor.Outcome;
import dev.memdet.internal.factor.Pivots;
import dev.memdet.internal.factor.StepState;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.plan.ExecutionPlan;
import dev.memdet.internal.tile.Magnitudes;

/** The last note of a checkpoint: all that is needed to give the result without the matrix. */
public record Summary(Outcome outcome, Options meaning) {
  void save(StepState note) {
    double[] shift = meaning.diagonalShift().orElse(new double[0]);
    note.put(
            outcome.factorization() == Factorization.CHOLESKY ? 1 : 0,
            outcome.sensitivity(),
            outcome.slightlyIndefinite() ? 1 : 0,
            shift.length)
        .put(shift);
    outcome.pivots().save(Range.upTo(outcome.pivots().order()), note);
  }

  /** That of a finished run. */
  public static Summary of(FactorStore keep) {
    Manifest manifest = keep.manifest();
    ExecutionPlan plan = manifest.plan();
    StepState note = keep.note(plan.graph().last());
    boolean cholesky = note.take() != 0;
    double sensitivity = note.take();
    boolean slightlyIndefinite = note.take() != 0;
    double[] shift = note.take((int) note.take());
    Pivots pivots = new Pivots(plan.order());
    pivots.restore(Range.upTo(plan.order()), note);
    Factorization kind =
        cholesky
            ? Factorization.CHOLESKY
            : plan.problem().isSymmetric() ? Factorization.LDL : Factorization.LU;
    Magnitudes none = new Magnitudes(0);
    return new Summary(
        new Outcome(kind, pivots, sensitivity, slightlyIndefinite, none, none),
        shift.length == 0 ? manifest.meaning() : manifest.meaning().withDiagonalShift(shift));
  }
}
