package dev.memdet.internal.run;

import dev.memdet.Factorization;
import dev.memdet.Warning;
import dev.memdet.internal.checkpoint.FactorStore;
import dev.memdet.internal.factor.Attempt;
import dev.memdet.internal.factor.Verdict;
import dev.memdet.internal.input.Asymmetry;
import dev.memdet.internal.input.Operand;
import dev.memdet.internal.plan.ExecutionPlan;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Where a run's passes over the matrix are made: in this process, or on a cluster. */
public interface Runner extends AutoCloseable {
  ExecutionPlan plan(Operand operand, Factorization kind, FactorStore store);

  /** The plan of an earlier attempt, as it would run here. */
  ExecutionPlan resume(ExecutionPlan earlier);

  long fingerprint(Operand operand);

  /** Compares every entry with its mirror image. */
  Optional<Asymmetry> asymmetry(Operand operand);

  /** Fails unless there is memory for the plan. */
  void admit(ExecutionPlan plan);

  /** Loads and factors the matrix into a store, building on an earlier factor if there is one. */
  Verdict run(Attempt attempt, FactorStore store, @Nullable Extension extension);

  /** What went wrong here, and was put right. */
  default List<Warning> warnings() {
    return List.of();
  }

  @Override
  void close();
}
