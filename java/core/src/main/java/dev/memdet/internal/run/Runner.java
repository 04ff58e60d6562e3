package dev.memdet.internal.run;

import dev.memdet.Factorization;
import dev.memdet.Warning;
import dev.memdet.internal.checkpoint.FactorStore;
import dev.memdet.internal.checkpoint.Manifest;
import dev.memdet.internal.factor.Outcome;
import dev.memdet.internal.input.Operand;
import dev.memdet.internal.plan.ExecutionPlan;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Where a job's passes over the matrix run: in this process, or on a cluster. */
public interface Runner extends AutoCloseable {
  ExecutionPlan plan(Operand operand, Factorization kind, boolean keep);

  /** The plan of an earlier attempt, as it would run here. */
  ExecutionPlan resume(Manifest earlier);

  long fingerprint(Operand operand);

  /**
   * Compares every entry with its mirror image.
   *
   * @throws Symmetry.Violation if two differ
   */
  void checkSymmetry(Operand operand);

  /** Fails unless there is memory for the plan. */
  void admit(ExecutionPlan plan);

  /** Runs an attempt. One that keeps its factor has begun there. */
  Outcome run(
      Operand operand, ExecutionPlan plan, @Nullable FactorStore keep, Consumer<Warning> warnings);

  @Override
  void close();
}
