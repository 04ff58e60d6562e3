package dev.memdet.internal.factor;

/** Decides which steps of a factorization are computed here, and which were computed elsewhere. */
public interface StepScheduler {
  /** Computes every step, and remembers nothing. */
  StepScheduler NONE =
      steps -> {
        for (int step = 0; step < steps.count(); step++) {
          steps.compute(step);
        }
      };

  /** Computes or restores steps, in ascending order. */
  void follow(Steps steps);

  /**
   * Returns once the running step's inputs are there, up to this one. A step asks as late as it
   * can, so that on a cluster it starts long before its last input is finished.
   */
  default void await(int input) {}
}
