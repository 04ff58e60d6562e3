package dev.memdet.internal.factor;

/**
 * A factorization as numbered steps. In a schedule that can keep its factor, each step writes tiles
 * that never change again, and restoring its saved state has the same effect as computing it.
 */
public interface Steps {
  int count();

  /** It may return early if the guard objects. */
  void compute(int step);

  Guard guard();

  /** Saves what the step that was computed last has left here. */
  default void save(int step, StepState state) {
    throw new UnsupportedOperationException("this schedule overwrites its blocks");
  }

  default void restore(int step, StepState state) {
    throw new UnsupportedOperationException("this schedule overwrites its blocks");
  }
}
