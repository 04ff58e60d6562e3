package dev.memdet.internal.cluster;

import dev.memdet.internal.host.Threads;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Threads in place of a cluster. Errands and results are serialized, as they would be.
 *
 * @param schedule turns the positions of the items into the order in which tasks start
 */
record ThreadWorkerPool(int slots, int slotsPerProcess, UnaryOperator<List<Integer>> schedule)
    implements WorkerPool {
  ThreadWorkerPool(int slots, UnaryOperator<List<Integer>> schedule) {
    this(slots, 1, schedule);
  }

  static ThreadWorkerPool inOrder(int slots) {
    return new ThreadWorkerPool(slots, UnaryOperator.identity());
  }

  @Override
  public int threads() {
    return 1;
  }

  @Override
  public <T> List<T> map(String title, List<Integer> items, Task<T> task, Runnable waiting) {
    Map<Integer, T> results = new ConcurrentHashMap<>();
    List<CompletableFuture<Void>> tasks = new ArrayList<>();
    try (ExecutorService pool = Executors.newFixedThreadPool(slots)) {
      for (int i : schedule.apply(IntStream.range(0, items.size()).boxed().toList())) {
        tasks.add(
            CompletableFuture.runAsync(
                () -> results.putIfAbsent(i, sent(sent(task).run(items.get(i), () -> false))),
                pool));
      }
    }
    tasks.forEach(Threads::await);
    waiting.run();
    return IntStream.range(0, items.size()).mapToObj(results::get).toList();
  }

  @SuppressWarnings({"unchecked", "BanSerializableRead"}) // It reads what it has just written.
  private static <T> T sent(T value) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try {
      try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
        out.writeObject(value);
      }
      return (T) new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
    } catch (IOException | ClassNotFoundException e) {
      throw new AssertionError(e);
    }
  }
}
