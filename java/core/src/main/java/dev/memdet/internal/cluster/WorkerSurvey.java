package dev.memdet.internal.cluster;

import dev.memdet.Remedy;
import dev.memdet.internal.host.Failures;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * What the workers are, as found before any work starts.
 *
 * @param availableBytes the least memory that one of their processes can count on
 */
record WorkerSurvey(int slots, int slotsPerProcess, long availableBytes) {
  /** Sends a task to every slot, and again if more have joined by then. */
  static WorkerSurvey of(WorkerPool pool, TaskContext context, Runnable waiting) {
    List<TaskContext.Worker> workers = new ArrayList<>();
    while (workers.size() < pool.slots()) {
      List<Integer> items =
          IntStream.range(workers.size(), workers.size() + pool.slots()).boxed().toList();
      workers.addAll(
          pool.map("Checking the executors", items, (item, _) -> context.survey(item), waiting));
    }
    for (int item = 0; item < workers.size(); item++) {
      TaskContext.Worker worker = workers.get(item);
      if (!worker.problem().isEmpty()) {
        throw Failures.input("%s", worker.problem());
      }
      if (!context.heartbeats().isSigned(item)) {
        throw Failures.input(
            "The driver cannot see what the executor on %s writes to %s. Name a directory on a"
                + " shared file system (%s).",
            worker.host(), context.heartbeats().checkpoint(), Remedy.CHECKPOINT);
      }
    }
    Map<String, Set<Long>> processes =
        workers.stream()
            .collect(
                Collectors.groupingBy(
                    TaskContext.Worker::host,
                    Collectors.mapping(TaskContext.Worker::process, Collectors.toSet())));
    long available =
        workers.stream()
            .mapToLong(worker ->
                worker.availableBytes()
                    / Objects.requireNonNull(processes.get(worker.host())).size())
            .min()
            .orElseThrow();
    return new WorkerSurvey(pool.slots(), pool.slotsPerProcess(), available);
  }
}
