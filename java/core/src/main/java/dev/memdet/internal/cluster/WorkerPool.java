package dev.memdet.internal.cluster;

import java.io.Serializable;
import java.util.List;
import java.util.function.BooleanSupplier;

/** The workers of a cluster. Placing, retrying and watching their tasks is its own business. */
public interface WorkerPool {
  /** A task's work. It may run more than once, even at the same time. */
  interface Task<T> extends Serializable {
    T run(int item, BooleanSupplier killed);
  }

  /** How many tasks can run at once just now. */
  int slots();

  /** How many of those share one process, and so one budget. */
  int slotsPerProcess();

  /** The cores that each task has. */
  int threads();

  /**
   * Runs an task for each item, starting them in about that order, and returns their results.
   *
   * @param waiting called now and then on this thread. If it throws, the tasks are killed.
   */
  <T> List<T> map(String title, List<Integer> items, Task<T> task, Runnable waiting);
}
