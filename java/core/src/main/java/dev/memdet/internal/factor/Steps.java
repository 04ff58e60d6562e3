package dev.memdet.internal.factor;

import java.util.function.Supplier;

/**
 * A factorization as numbered steps. Each writes tiles that never change again, and leaves a note.
 * Restoring that note has the same effect here as computing the step.
 */
public interface Steps {
  int count();

  void compute(int step);

  /** Notes what the step that was computed last has left here. */
  void save(int step, StepState note);

  void restore(int step, StepState note);

  /** Needs every step to have been computed or restored. */
  Outcome outcome();

  /**
   * A factorization that cannot be divided, and so does all its work when asked for the outcome.
   */
  static Steps none(Supplier<Outcome> whole) {
    return new Steps() {
      @Override
      public int count() {
        return 0;
      }

      @Override
      public void compute(int step) {
        throw new IndexOutOfBoundsException(step);
      }

      @Override
      public void save(int step, StepState note) {
        throw new IndexOutOfBoundsException(step);
      }

      @Override
      public void restore(int step, StepState note) {
        throw new IndexOutOfBoundsException(step);
      }

      @Override
      public Outcome outcome() {
        return whole.get();
      }
    };
  }
}
