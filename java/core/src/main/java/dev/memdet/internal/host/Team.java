package dev.memdet.internal.host;

import dev.memdet.internal.index.Range;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The threads that share a run's work: the one that called Memdet, and helpers that start when
 * first needed. Members take tasks as they become free, so one that is held up delays no other.
 */
public final class Team implements AutoCloseable {
  /**
   * Most pauses between jobs are shorter than this, and waking a parked thread takes about as long.
   */
  private static final long SPIN_NANOS = 200_000;

  /** One piece of a job. Member 0 is the calling thread. */
  public interface Task {
    void run(int index, int member);
  }

  /** Runs jobs in a team's place, to time their tasks one by one. */
  public interface Recorder {
    void run(int tasks, int members, Task task);
  }

  /** Only the benchmark that projects a run onto more cores binds it. */
  public static final ScopedValue<Recorder> RECORDER = ScopedValue.newInstance();

  private final int size;
  private final List<Thread> helpers = new ArrayList<>();
  private volatile Job job = new Job(0, 0, (_, _) -> {});
  private volatile boolean closed;
  private @Nullable NativeMemory owner;
  private MemorySegment memory = MemorySegment.NULL;

  /** A team of so many threads, or by default as many as there are processors, and never more. */
  public Team(Optional<Integer> threads) {
    this(size(threads));
  }

  private Team(int size) {
    this.size = size;
  }

  /** A team that may have more threads than there are processors, for tests and projections. */
  public static Team ofExactly(int size) {
    return new Team(size);
  }

  public static int size(Optional<Integer> threads) {
    int processors = Processors.COUNT;
    return Math.min(threads.orElse(processors), processors);
  }

  /** A team of the calling thread alone, which needs no closing. */
  public static Team alone() {
    return new Team(Optional.of(1));
  }

  public int size() {
    return size;
  }

  /**
   * Runs tasks from the first to the last, and throws what one of them threw once all have stopped.
   */
  public void forEach(int tasks, Task task) {
    forEach(tasks, size, task);
  }

  /** The same, on the first few members only. */
  public void forEach(int tasks, int members, Task task) {
    if (RECORDER.isBound()) {
      RECORDER.get().run(tasks, Math.min(Math.min(members, size), tasks), task);
      return;
    }
    Job current = new Job(tasks, Math.min(Math.min(members, size), tasks), task);
    while (helpers.size() < current.members - 1) {
      int member = helpers.size() + 1;
      helpers.add(
          Thread.ofPlatform().daemon().name("memdet-team-" + member).start(() -> serve(member)));
    }
    job = current;
    for (int i = 0; i < current.members - 1; i++) {
      LockSupport.unpark(helpers.get(i));
    }
    current.work(0);
    for (long start = System.nanoTime();
        !current.done.isDone() && System.nanoTime() - start < SPIN_NANOS; ) {
      Thread.onSpinWait();
    }
    Threads.await(current.done);
  }

  /** Runs a task on each of about equal parts of the indices up to {@code length}. */
  public void split(int length, int parts, Consumer<Range> task) {
    int count = Math.min(parts, length);
    if (count <= 1 || size == 1) {
      task.accept(Range.upTo(length));
    } else {
      forEach(count, (i, _) -> task.accept(Range.upTo(length).part(i, count)));
    }
  }

  /** Makes {@link #memory} at least so large. No job may be running. */
  public void reserve(long bytes) {
    if (memory.byteSize() < bytes) {
      release();
      owner = new NativeMemory();
      memory = owner.allocate(bytes);
    }
  }

  /** Native memory that one job after another may use as it likes. */
  public MemorySegment memory() {
    return memory;
  }

  @Override
  public void close() {
    closed = true;
    helpers.forEach(LockSupport::unpark);
    helpers.forEach(Threads::join);
    release();
  }

  private void release() {
    memory = MemorySegment.NULL;
    if (owner != null) {
      owner.close();
      owner = null;
    }
  }

  @SuppressWarnings("ReferenceEquality") // Each job is a new object.
  private void serve(int member) {
    Job last = null;
    long idleSince = 0;
    while (!closed) {
      Job current = job;
      if (current != last) {
        current.work(member);
        last = current;
        idleSince = System.nanoTime();
      } else if (System.nanoTime() - idleSince < SPIN_NANOS) {
        Thread.onSpinWait();
      } else {
        LockSupport.park();
      }
    }
  }

  /** Asked once, since in a container each asking reads files. */
  private static final class Processors {
    static final int COUNT = Runtime.getRuntime().availableProcessors();
  }

  private static final class Job {
    final int members;
    final CompletableFuture<Void> done = new CompletableFuture<>();
    private final int tasks;
    private final Task task;
    private final AtomicInteger next = new AtomicInteger();
    private final AtomicInteger finished = new AtomicInteger();
    private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();

    Job(int tasks, int members, Task task) {
      this.tasks = tasks;
      this.members = members;
      this.task = task;
      if (tasks == 0) {
        done.complete(null);
      }
    }

    void work(int member) {
      for (int i; member < members && (i = next.getAndIncrement()) < tasks; ) {
        try {
          if (failure.get() == null) {
            task.run(i, member);
          }
        } catch (Throwable e) {
          failure.compareAndSet(null, e);
        }
        if (finished.incrementAndGet() == tasks) {
          Throwable thrown = failure.get();
          if (thrown == null) {
            done.complete(null);
          } else {
            done.completeExceptionally(new CompletionException(thrown));
          }
        }
      }
    }
  }
}
