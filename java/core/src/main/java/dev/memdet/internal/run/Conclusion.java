package dev.memdet.internal.run;

import dev.memdet.Options;
import dev.memdet.internal.factor.Context;
import dev.memdet.internal.factor.Guard;
import dev.memdet.internal.factor.Outcome;
import dev.memdet.internal.factor.StepScheduler;
import dev.memdet.internal.factor.StepState;
import dev.memdet.internal.factor.Steps;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A factorization's steps and one more, which gathers the outcome and saves its summary. */
final class Conclusion implements Steps {
  private final Steps steps;
  private final StepScheduler scheduler;
  private final Options options;
  private @Nullable Outcome outcome;

  Conclusion(Steps steps, Context context, Options options) {
    this.steps = steps;
    this.options = options;
    scheduler = context.scheduler();
  }

  @Override
  public int count() {
    return steps.count() + 1;
  }

  @Override
  public void compute(int step) {
    if (step < steps.count()) {
      steps.compute(step);
    } else {
      scheduler.await(step - 1);
      outcome = guard().outcome();
    }
  }

  @Override
  public Guard guard() {
    return steps.guard();
  }

  @Override
  public void save(int step, StepState state) {
    if (step < steps.count()) {
      steps.save(step, state);
    } else {
      new Summary(outcome(), options).save(state);
    }
  }

  @Override
  public void restore(int step, StepState state) {
    if (step < steps.count()) {
      steps.restore(step, state);
    } else {
      compute(step);
    }
  }

  Outcome outcome() {
    return Objects.requireNonNull(outcome);
  }
}
