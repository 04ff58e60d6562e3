package dev.memdet;

import java.util.List;
import java.util.function.Function;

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
    ASSUMPTION_FAILS,
    /** Entries grew so much in the elimination that rounding limits the answer. */
    PIVOT_GROWTH,
    /** A file could have been read in another way, or a guess about it may be wrong. */
    DOUBTFUL_READING,
    /** A setting has no effect on the method that was chosen. */
    IGNORED_SETTING,
    /** The budget is so small that the run takes many times longer than it need. */
    SMALL_BUDGET,
    /** A GPU was passed over, or failed a check, so the CPU was used. */
    FELL_BACK_TO_CPU,
    /** No clear gap parts the eigenvalues that a pseudo-determinant counts from the others. */
    UNCLEAR_RANK
  }

  /** {@return the settings that the message points to, in its order} */
  public List<Remedy> remedies() {
    return Remedy.in(message);
  }

  /**
   * {@return the message, with each remedy in a front end's own words}
   *
   * @param words gives those words, such as a flag's name
   */
  public String message(Function<Remedy, String> words) {
    return Remedy.reword(message, words);
  }
}
