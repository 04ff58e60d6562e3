package dev.memdet.internal.cluster;

import dev.memdet.Options;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.input.Operand;
import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/** Sends work on the matrix to a pool, and brings back its values or its verdict. */
record Dispatcher(WorkerPool pool, TaskContext context, int slots, Meter meter) {
  /** A pass is cut into so many parts for each slot, since a triangle's parts are uneven. */
  private static final int PARTS_PER_SLOT = 4;

  /** Work on some of the matrix's lines. */
  interface Pass extends Serializable {
    long over(Operand operand, Range lines, Options options, Meter meter);
  }

  private record Part(long sum, Meter.Totals totals) implements Serializable {}

  /** Adds up a pass over all the lines. */
  long sum(String title, Operand operand, Pass pass) {
    int count = Math.clamp(operand.order(), 1, PARTS_PER_SLOT * slots);
    int exponent = operand.exponent();
    TaskContext.Work<Part> work =
        (index, matrix, options, killed) -> {
          Meter counter = new Meter(_ -> {}, killed);
          Range lines = Range.upTo(matrix.order()).part(index, count);
          long sum =
              pass.over(new Operand(matrix, options, exponent, counter), lines, options, counter);
          return new Part(sum, counter.totals());
        };
    List<Part> parts =
        map(title, IntStream.range(0, count).boxed().toList(), work, meter::checkCancelled);
    parts.forEach(part -> meter.add(part.totals(), slots));
    return parts.stream().mapToLong(Part::sum).sum();
  }

  /** Throws the verdict of the earliest item that has one. */
  <T> List<T> map(String title, List<Integer> items, TaskContext.Work<T> work, Runnable waiting) {
    // The task is sent away, and must not take this object with it.
    TaskContext sent = context;
    List<TaskContext.Reply<T>> replies =
        items.isEmpty()
            ? List.of()
            : pool.map(title, items, (item, killed) -> sent.run(work, item, killed), waiting);
    for (TaskContext.Reply<T> reply : replies) {
      if (reply.verdict() != null) {
        throw reply.verdict();
      }
    }
    if (replies.stream().anyMatch(reply -> reply.value() == null)) {
      throw Failures.resource(
          "The tasks were halted, and the one that knew why was lost. Run the same command again.");
    }
    return replies.stream().map(reply -> Objects.requireNonNull(reply.value())).toList();
  }
}
