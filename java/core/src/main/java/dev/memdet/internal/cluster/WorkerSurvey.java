package dev.memdet.internal.cluster;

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
    List<TaskContext.Roll> rolls = new ArrayList<>();
    while (rolls.size() < pool.slots()) {
      List<Integer> items =
          IntStream.range(rolls.size(), rolls.size() + pool.slots()).boxed().toList();
      rolls.addAll(
          pool.map(
              "Checking the executors", items, (item, _) -> context.answerRoll(item), waiting));
    }
    for (int item = 0; item < rolls.size(); item++) {
      TaskContext.Roll roll = rolls.get(item);
      if (!roll.problem().isEmpty()) {
        throw Failures.input("%s", roll.problem());
      }
      if (!context.board().isSigned(item)) {
        throw Failures.input(
            "The driver cannot see what the executor on %s writes to %s. Name a directory on a shared file system (--checkpoint).",
            roll.host(), context.board().checkpoint());
      }
    }
    Map<String, Set<Long>> processes =
        rolls.stream()
            .collect(
                Collectors.groupingBy(
                    TaskContext.Roll::host,
                    Collectors.mapping(TaskContext.Roll::process, Collectors.toSet())));
    long available =
        rolls.stream()
            .mapToLong(roll ->
                roll.availableBytes() / Objects.requireNonNull(processes.get(roll.host())).size())
            .min()
            .orElseThrow();
    return new WorkerSurvey(pool.slots(), pool.slotsPerProcess(), available);
  }
}
