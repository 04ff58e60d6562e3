package dev.memdet.internal.run;

import dev.memdet.Factorization;
import dev.memdet.Options;
import dev.memdet.internal.checkpoint.Checkpoint;
import dev.memdet.internal.factor.Outcome;
import dev.memdet.internal.factor.Pivots;
import dev.memdet.internal.factor.StepState;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.plan.ExecutionPlan;

/**
 * The last step's state in a checkpoint: all that is needed to give the result without the matrix.
 *
 * @param meaning the options that decide which matrix was factored
 */
public record Summary(Outcome outcome, Options meaning) {
  void save(StepState state) {
    double[] shift = meaning.diagonalShift().orElse(new double[0]);
    state
        .put(
            outcome.factorization() == Factorization.CHOLESKY ? 1 : 0,
            outcome.sensitivity(),
            outcome.slightlyIndefinite() ? 1 : 0,
            shift.length)
        .put(shift);
    outcome.pivots().save(Range.upTo(outcome.pivots().order()), state);
    state.put(outcome.growth(), outcome.imbalance());
  }

  /** That of a finished run. */
  public static Summary of(Checkpoint checkpoint) {
    ExecutionPlan plan = checkpoint.attempt().plan();
    StepState state = checkpoint.state(plan.graph().last());
    boolean cholesky = state.take() != 0;
    double sensitivity = state.take();
    boolean slightlyIndefinite = state.take() != 0;
    double[] shift = state.take((int) state.take());
    Pivots pivots = new Pivots(plan.order());
    pivots.restore(Range.upTo(plan.order()), state);
    Factorization kind =
        cholesky
            ? Factorization.CHOLESKY
            : plan.problem().isSymmetric() ? Factorization.LDL : Factorization.LU;
    Options meaning = checkpoint.manifest().meaning();
    return new Summary(
        new Outcome(
            kind, pivots, sensitivity, state.takeOr(1), state.takeOr(1), slightlyIndefinite),
        shift.length == 0 ? meaning : meaning.withDiagonalShift(shift));
  }
}
