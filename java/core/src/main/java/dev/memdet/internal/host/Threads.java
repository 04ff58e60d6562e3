package dev.memdet.internal.host;

import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;

/** The threads that a run starts, and ends before it returns. No one interrupts them. */
public final class Threads {
  private Threads() {}

  /** One thread, which runs tasks in the order of their submission. */
  public static ExecutorService queue(String job) {
    return Executors.newSingleThreadExecutor(
        Thread.ofPlatform().daemon().name("memdet-" + job).factory());
  }

  /** Waits for a task, whatever interrupts arrive, and throws what it threw. */
  public static <T> T await(CompletableFuture<T> task) {
    try {
      return task.join();
    } catch (CompletionException e) {
      switch (e.getCause()) {
        case RuntimeException cause -> throw cause;
        case Error cause -> throw cause;
        // Kotlin and Scala can throw any checked exception, and not just a declared one.
        case null, default ->
            throw Failures.input(
                "A callback failed: %s", Objects.requireNonNullElse(e.getCause(), e));
      }
    }
  }

  /**
   * Lets a pool's tasks finish. Unlike its own {@code close}, an interrupt drops none of them: they
   * use memory that is about to be freed, and some of them unmap files.
   */
  public static void finish(ExecutorService pool) {
    pool.shutdown();
    uninterruptibly(() -> pool.awaitTermination(Long.MAX_VALUE, TimeUnit.NANOSECONDS));
  }

  /** Waits for a thread to end, whatever interrupts arrive. */
  public static void join(Thread thread) {
    uninterruptibly(thread::join);
  }

  private interface Wait {
    void run() throws InterruptedException;
  }

  private static void uninterruptibly(Wait wait) {
    boolean interrupted = false;
    while (true) {
      try {
        wait.run();
        break;
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
