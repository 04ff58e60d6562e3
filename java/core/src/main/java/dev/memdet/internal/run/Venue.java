package dev.memdet.internal.run;

import dev.memdet.Factorization;
import dev.memdet.Warning;
import dev.memdet.internal.checkpoint.Keep;
import dev.memdet.internal.checkpoint.Manifest;
import dev.memdet.internal.factor.Outcome;
import dev.memdet.internal.input.Operand;
import dev.memdet.internal.plan.Blueprint;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Where a job's passes over the matrix run: in this process, or on a cluster. */
public interface Venue extends AutoCloseable {
  Blueprint plan(Operand operand, Factorization kind, boolean keep);

  /** The plan of an earlier attempt, as it would run here. */
  Blueprint resume(Manifest earlier);

  long fingerprint(Operand operand);

  /**
   * Compares every entry with its mirror image.
   *
   * @throws Symmetry.Violation if two differ
   */
  void checkSymmetry(Operand operand);

  /** Fails unless there is memory for the plan. */
  void admit(Blueprint plan);

  /** Runs an attempt. One that keeps its factor has begun there. */
  Outcome run(Operand operand, Blueprint plan, @Nullable Keep keep, Consumer<Warning> warnings);

  @Override
  void close();
}
