package dev.memdet;

/**
 * Something to know before trusting a result.
 *
 * @param kind what it is about; later releases may add kinds
 * @param message the same in words, with figures
 */
public record Warning(Kind kind, String message) {
  /** What a warning is about. */
  public enum Kind {
    /** The matrix is singular, or cannot be told from a singular one in this arithmetic. */
    SINGULAR,
    /** Rounding, in storage or in the arithmetic, limits the answer. */
    ILL_CONDITIONED,
    /** The matrix looks like a positive definite one that rounding has made indefinite. */
    SLIGHTLY_INDEFINITE,
    /** LDL would have been unstable, so LU was used. */
    FELL_BACK_TO_LU,
    /** The scratch directory is held in memory, outside the budget. */
    SCRATCH_IN_MEMORY,
    /** Stored tiles were torn or corrupt, and were computed again. */
    CHECKPOINT_REPAIRED,
    /** An iteration stopped before it settled, so its interval is too narrow or too wide. */
    NOT_CONVERGED,
    /** An estimator's assumption visibly does not hold for this matrix. */
    ASSUMPTION_FAILS
  }
}
