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
record RollCall(int slots, int slotsPerProcess, long availableBytes) {
  /** Sends a task to every slot, and again if more have joined by then. */
  static RollCall of(Crew crew, Briefing briefing, Runnable waiting) {
    List<Briefing.Roll> rolls = new ArrayList<>();
    while (rolls.size() < crew.slots()) {
      List<Integer> items =
          IntStream.range(rolls.size(), rolls.size() + crew.slots()).boxed().toList();
      rolls.addAll(
          crew.map(
              "Checking the executors", items, (item, _) -> briefing.answerRoll(item), waiting));
    }
    for (int item = 0; item < rolls.size(); item++) {
      Briefing.Roll roll = rolls.get(item);
      if (!roll.problem().isEmpty()) {
        throw Failures.input("%s", roll.problem());
      }
      if (!briefing.board().isSigned(item)) {
        throw Failures.input(
            "The driver cannot see what the executor on %s writes to %s. Name a directory on a shared file system (--checkpoint).",
            roll.host(), briefing.board().checkpoint());
      }
    }
    Map<String, Set<Long>> processes =
        rolls.stream()
            .collect(
                Collectors.groupingBy(
                    Briefing.Roll::host,
                    Collectors.mapping(Briefing.Roll::process, Collectors.toSet())));
    long available =
        rolls.stream()
            .mapToLong(roll ->
                roll.availableBytes() / Objects.requireNonNull(processes.get(roll.host())).size())
            .min()
            .orElseThrow();
    return new RollCall(crew.slots(), crew.slotsPerProcess(), available);
  }
}
