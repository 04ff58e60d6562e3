package dev.memdet.internal.factor;

import dev.memdet.internal.index.Range;

/**
 * Decides which steps of a factorization are computed here, and which were computed before or
 * elsewhere. By default it computes every step, and remembers nothing.
 */
public interface StepScheduler {
  StepScheduler IN_ORDER = new StepScheduler() {};

  /** The steps to take here, in ascending order. */
  default Range due(Steps steps) {
    return Range.upTo(steps.count());
  }

  /** Restores a step if it has been computed, and says whether it has. */
  default boolean restore(Steps steps, int step) {
    return false;
  }

  /** Keeps a step that has just been computed. */
  default void record(Steps steps, int step) {}

  /**
   * Returns once the running step's inputs are there, up to this one. A step asks as late as it
   * can, so that on a cluster it starts long before its last input is finished.
   */
  default void await(int input) {}
}
