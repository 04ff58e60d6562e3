package dev.memdet.internal.cluster;

import dev.memdet.Options;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.input.Operand;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Sends work on the matrix to a pool, and brings back its values. */
record Dispatcher(WorkerPool pool, TaskContext context, int slots, Meter meter) {
  /** A pass is cut into so many parts for each slot, since a triangle's parts are uneven. */
  private static final int PARTS_PER_SLOT = 4;

  /** Work on some of the matrix's lines, whose value can be serialized. */
  interface Pass<T> extends Serializable {
    @Nullable T over(Operand operand, Range lines, Options options, Meter meter);
  }

  private record Part<T>(@Nullable T value, Meter.Totals totals) implements Serializable {}

  /** The values, other than null, of the parts of a pass over all the lines. */
  <T> Stream<T> pass(String title, Pass<T> pass) {
    int count = Math.clamp(context.order(), 1, PARTS_PER_SLOT * slots);
    TaskContext.Work<Part<T>> work =
        (index, matrix, options, killed) -> {
          Meter counter = new Meter(_ -> {}, killed);
          Range lines = Range.upTo(matrix.order()).part(index, count);
          T value = pass.over(new Operand(matrix, options, counter), lines, options, counter);
          return new Part<>(value, counter.totals());
        };
    List<Part<T>> parts =
        map(
            title,
            IntStream.range(0, count).boxed().toList(),
            work,
            meter::checkCancelled,
            _ -> false);
    parts.forEach(part -> meter.add(part.totals(), slots));
    return parts.stream().flatMap(part -> Stream.ofNullable(part.value()));
  }

  /**
   * The items' values, in order. If the value of one {@code halts} the others, theirs may be
   * missing. It throws the failure of the earliest item, unless one before that has halted.
   */
  <T> List<T> map(
      String title,
      List<Integer> items,
      TaskContext.Work<T> work,
      Runnable waiting,
      Predicate<T> halts) {
    // The task is sent away, and must not take this object with it.
    TaskContext sent = context;
    List<TaskContext.Reply<T>> replies =
        items.isEmpty()
            ? List.of()
            : pool.map(title, items, (item, killed) -> sent.run(work, item, killed), waiting);
    List<T> values = new ArrayList<>();
    for (TaskContext.Reply<T> reply : replies) {
      if (reply.failure() != null) {
        throw reply.failure();
      }
      if (reply.value() != null) {
        values.add(reply.value());
        if (halts.test(reply.value())) {
          return values;
        }
      }
    }
    if (values.size() < items.size()) {
      throw Failures.resource(
          "The tasks were halted, and the one that knew why was lost. Run the same command again.");
    }
    return values;
  }
}
