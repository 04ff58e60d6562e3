package dev.memdet.internal.run;

import dev.memdet.Options;
import dev.memdet.internal.factor.Outcome;
import dev.memdet.internal.factor.StepScheduler;
import dev.memdet.internal.factor.StepState;
import dev.memdet.internal.factor.Steps;
import dev.memdet.internal.input.DynamicRange;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A factorization's steps and one more, which checks the outcome and notes its summary. */
final class Conclusion implements Steps {
  private final Steps steps;
  private final StepScheduler journal;
  private final DynamicRange range;
  private final Options options;
  private @Nullable Outcome outcome;

  Conclusion(Steps steps, StepScheduler journal, DynamicRange range, Options options) {
    this.steps = steps;
    this.journal = journal;
    this.range = range;
    this.options = options;
  }

  @Override
  public int count() {
    return steps.count() + 1;
  }

  @Override
  public void compute(int step) {
    if (step < steps.count()) {
      steps.compute(step);
      return;
    }
    journal.await(step - 1);
    outcome = steps.outcome();
    range.requireRepresentable(outcome.rows(), "row");
    range.requireRepresentable(outcome.columns(), "column");
  }

  @Override
  public void save(int step, StepState note) {
    if (step < steps.count()) {
      steps.save(step, note);
    } else {
      new Summary(outcome(), options).save(note);
    }
  }

  @Override
  public void restore(int step, StepState note) {
    if (step < steps.count()) {
      steps.restore(step, note);
    } else {
      compute(step);
    }
  }

  @Override
  public Outcome outcome() {
    return Objects.requireNonNull(outcome);
  }
}
