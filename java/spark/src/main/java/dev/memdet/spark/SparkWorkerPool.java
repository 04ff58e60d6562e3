package dev.memdet.spark;

import dev.memdet.MemdetException;
import dev.memdet.internal.cluster.WorkerPool;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaFutureAction;
import org.apache.spark.api.java.JavaSparkContext;

/** Each batch of tasks is one Spark job, with one task for each item. */
record SparkWorkerPool(JavaSparkContext spark) implements WorkerPool {
  private static final long POLL_MILLISECONDS = 200;
  private static final long LONGEST_END_SECONDS = 10;
  private static final String DESCRIPTION = "spark.job.description";

  @Override
  public int slots() {
    return executors() * slotsPerProcess();
  }

  @Override
  public int slotsPerProcess() {
    int share = Math.ceilDiv(spark.defaultParallelism(), executors());
    int cores = spark.isLocal() ? share : spark.getConf().getInt("spark.executor.cores", share);
    return Math.max(1, cores / threads());
  }

  @Override
  public int threads() {
    return spark.getConf().getInt("spark.task.cpus", 1);
  }

  @Override
  public <T> List<T> map(String title, List<Integer> items, Task<T> task, Runnable waiting) {
    JavaFutureAction<List<T>> job = submit(title, items, task);
    try {
      while (true) {
        try {
          return job.get(POLL_MILLISECONDS, TimeUnit.MILLISECONDS);
        } catch (TimeoutException e) {
          waiting.run();
        }
      }
    } catch (ExecutionException e) {
      throw failure(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("The run was cancelled.");
    } finally {
      if (job.cancel(true)) {
        awaitEnd(job);
      }
    }
  }

  /** Cancelling only asks. Tasks that went on would find their directory gone, and fail loudly. */
  private static void awaitEnd(Future<?> job) {
    try {
      job.get(LONGEST_END_SECONDS, TimeUnit.SECONDS);
    } catch (ExecutionException | TimeoutException | CancellationException e) {
      // It has ended as it was asked to, or soon will.
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private <T> JavaFutureAction<List<T>> submit(String title, List<Integer> items, Task<T> task) {
    String callers = spark.getLocalProperty(DESCRIPTION);
    spark.setLocalProperty(DESCRIPTION, "Memdet: " + title);
    try {
      return spark
          .parallelize(items, items.size())
          .map(item -> task.run(item, TaskContext.get()::isInterrupted))
          .collectAsync();
    } finally {
      spark.setLocalProperty(DESCRIPTION, callers);
    }
  }

  /** Spark lists the driver among them. */
  private int executors() {
    return Math.max(1, spark.statusTracker().getExecutorInfos().length - 1);
  }

  /** A task's own words if it had any, and otherwise the first line of Spark's. */
  private static MemdetException failure(ExecutionException wrapper) {
    Throwable fromSpark = Objects.requireNonNullElse(wrapper.getCause(), wrapper);
    for (Throwable cause = fromSpark; cause != null; cause = cause.getCause()) {
      if (cause instanceof MemdetException own) {
        return new MemdetException(own.kind(), Objects.requireNonNull(own.getMessage()), fromSpark);
      }
    }
    String reason = String.valueOf(fromSpark.getMessage()).lines().findFirst().orElse("");
    return new MemdetException(
        MemdetException.Kind.RESOURCE,
        "Spark gave up: "
            + reason
            + ". See the executors' logs. Finished steps are safe, and the same command carries"
            + " on.",
        fromSpark);
  }
}
