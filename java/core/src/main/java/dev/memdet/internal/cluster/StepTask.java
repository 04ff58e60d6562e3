package dev.memdet.internal.cluster;

import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.internal.checkpoint.Manifest;
import dev.memdet.internal.checkpoint.StepDirectory;
import dev.memdet.internal.checkpoint.StepFiles;
import dev.memdet.internal.factor.Attempt;
import dev.memdet.internal.factor.Setback;
import dev.memdet.internal.factor.Verdict;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.host.Threads;
import dev.memdet.internal.plan.ExecutionPlan;
import dev.memdet.internal.run.Execution;
import dev.memdet.internal.run.Planning;
import dev.memdet.internal.store.BlockFile;
import dev.memdet.internal.store.JoinedFile;
import dev.memdet.internal.store.ScratchDirectory;
import dev.memdet.internal.store.TileFile;
import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * One worker's task: to see that a step is published.
 *
 * <p>A task that waits holds its slot. If all did so for a step whose worker had died, its retry
 * could never start. So a task that hears nothing of an input computes that itself, and then starts
 * its own step again. Whatever the order of the tasks, they cannot deadlock.
 */
final class StepTask {
  /** After so many missed beats, and up to as many again so that not all step in at once. */
  private static final int PATIENCE = 10;

  private static final long QUEUE_PAUSE_NANOS = 2_000_000;

  /**
   * The work that is sent out for an attempt's steps, of which a process has room for so many at
   * once.
   */
  record Request(Manifest manifest, String drafts, int atOnce, long beatNanos)
      implements TaskContext.Work<Done> {
    @Override
    public Done run(int step, MatrixSource matrix, Options options, BooleanSupplier killed) {
      Heartbeats heartbeats = new Heartbeats(Path.of(drafts));
      try (MemoryPermit permit = MemoryPermit.join(heartbeats.drafts(), step, atOnce)) {
        return new StepTask(manifest, options, heartbeats, beatNanos)
            .run(step, matrix, permit, killed);
      }
    }
  }

  /** What a task has spent, and the setback that it met, if any. */
  record Done(Meter.Totals totals, @Nullable Setback setback) implements Serializable {}

  private final Manifest manifest;
  private final Options options;
  private final Heartbeats heartbeats;
  private final long beatNanos;
  private final StepDirectory directory;

  /** The step to compute next, and below it those that wait for it. */
  private final Deque<Integer> wanted = new ConcurrentLinkedDeque<>();

  private volatile boolean halted;

  private StepTask(Manifest manifest, Options options, Heartbeats heartbeats, long beatNanos) {
    this.manifest = manifest;
    this.options = options;
    this.heartbeats = heartbeats;
    this.beatNanos = beatNanos;
    directory = new StepDirectory(heartbeats.checkpoint(), manifest);
  }

  private Done run(int step, MatrixSource matrix, MemoryPermit permit, BooleanSupplier killed) {
    Meter stopped = new Meter(_ -> {}, () -> halted || killed.getAsBoolean());
    Meter meter = new Meter(_ -> {}, () -> halted || killed.getAsBoolean() || !permit.isDue());
    wanted.push(step);
    long looked = System.nanoTime() - beatNanos;
    Thread pulse = Thread.ofPlatform().daemon().name("memdet-pulse").start(this::pulse);
    try (Team team = Planning.team(options)) {
      while (!wanted.isEmpty()) {
        stopped.checkCancelled();
        try {
          boolean mine = permit.tryTake();
          // While it queues, it spares the shared file system.
          boolean looks = mine || System.nanoTime() - looked >= beatNanos;
          looked = looks ? System.nanoTime() : looked;
          if (looks && directory.has(wanted.getFirst())) {
            wanted.pop();
          } else if (mine) {
            if (compute(wanted.getFirst(), matrix, team, meter).orElse(null)
                instanceof Setback setback) {
              heartbeats.halt();
              return new Done(meter.totals(), setback);
            }
            wanted.pop();
          } else {
            // Whoever has the permit must not wait for a step that this one had taken over.
            wanted.removeIf(other -> other != step);
            LockSupport.parkNanos(QUEUE_PAUSE_NANOS);
          }
        } catch (SingleStepScheduler.Orphaned e) {
          heartbeats.beat(e.step);
          wanted.push(e.step);
        } catch (CancellationException e) {
          // It has made way for an earlier step, unless it has been stopped.
          stopped.checkCancelled();
        } finally {
          permit.giveUp();
        }
      }
    } catch (IOException e) {
      throw directory.failure(e);
    } finally {
      wanted.clear();
      LockSupport.unpark(pulse);
      Threads.join(pulse);
    }
    return new Done(meter.totals(), null);
  }

  private Optional<Verdict> compute(int step, MatrixSource matrix, Team team, Meter meter)
      throws IOException {
    Attempt attempt = manifest.attempt();
    ExecutionPlan plan = attempt.plan();
    long patience = (long) (PATIENCE * beatNanos * ThreadLocalRandom.current().nextDouble(1, 2));
    try (StepFiles files = new StepFiles(directory, heartbeats.drafts());
        TileFile working =
            plan.workingBytes() == 0
                ? null
                : ScratchDirectory.of(options).createFile(plan.workingBytes())) {
      BlockFile file = working == null ? files : new JoinedFile(files, plan.keptBytes(), working);
      return new Execution(matrix, attempt, options, team, meter)
          .run(
              workspace ->
                  ScratchDirectory.describe(heartbeats.checkpoint())
                      .store(file, plan.tiling().buffers(), options, workspace),
              io -> new SingleStepScheduler(step, files, heartbeats, patience, meter, io));
    }
  }

  private void pulse() {
    while (!wanted.isEmpty()) {
      wanted.forEach(heartbeats::beat);
      halted = heartbeats.isHalted();
      LockSupport.parkNanos(beatNanos);
    }
  }
}
