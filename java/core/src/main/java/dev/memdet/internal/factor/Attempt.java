package dev.memdet.internal.factor;

import dev.memdet.internal.input.Scaling;
import dev.memdet.internal.plan.ExecutionPlan;

/**
 * One way to factor a matrix. A run makes another attempt after a {@link Setback}.
 *
 * @param triangular whether the matrix is, so that LU must not pivot
 * @param fallback why LDL was given up, or nothing
 */
public record Attempt(
    ExecutionPlan plan, Scaling scaling, Jitter jitter, boolean triangular, String fallback) {
  public Attempt with(Scaling other) {
    return new Attempt(plan, other, jitter, triangular, fallback);
  }

  public Attempt with(ExecutionPlan other) {
    return new Attempt(other, scaling, jitter, triangular, fallback);
  }

  public Attempt with(Jitter other) {
    return new Attempt(plan, scaling, other, triangular, fallback);
  }

  /** Whether the two make the same tiles, so that one can finish what the other began. */
  public boolean makesSameFactor(Attempt other) {
    return plan.factorization() == other.plan.factorization()
        && plan.tiling().geometry().equals(other.plan.tiling().geometry())
        && scaling.equals(other.scaling)
        && jitter.equals(other.jitter)
        && triangular == other.triangular;
  }
}
