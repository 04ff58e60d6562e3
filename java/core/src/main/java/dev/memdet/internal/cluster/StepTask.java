package dev.memdet.internal.cluster;

import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.internal.checkpoint.Manifest;
import dev.memdet.internal.checkpoint.StepDirectory;
import dev.memdet.internal.checkpoint.StepFiles;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.host.Threads;
import dev.memdet.internal.input.Operand;
import dev.memdet.internal.plan.ExecutionPlan;
import dev.memdet.internal.run.Attempt;
import dev.memdet.internal.store.JoinedFile;
import dev.memdet.internal.store.ScratchDirectory;
import dev.memdet.internal.store.TileFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Deque;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.UnaryOperator;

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
  record Order(Manifest manifest, String drafts, int atOnce, long beatNanos)
      implements TaskContext.Work<Meter.Totals> {
    @Override
    public Meter.Totals run(
        int step, MatrixSource matrix, Options options, BooleanSupplier killed) {
      Heartbeats board = new Heartbeats(Path.of(drafts));
      try (MemoryPermit turn = MemoryPermit.join(board.drafts(), step, atOnce)) {
        return new StepTask(manifest, options, board, beatNanos).run(step, matrix, turn, killed);
      }
    }
  }

  private final Manifest manifest;
  private final Options options;
  private final Heartbeats board;
  private final long beatNanos;
  private final StepDirectory directory;

  /** The step to compute next, and below it those that wait for it. */
  private final Deque<Integer> wanted = new ConcurrentLinkedDeque<>();

  private volatile boolean halted;

  private StepTask(Manifest manifest, Options options, Heartbeats board, long beatNanos) {
    this.manifest = manifest;
    this.options = options;
    this.board = board;
    this.beatNanos = beatNanos;
    directory = new StepDirectory(board.checkpoint(), manifest);
  }

  private Meter.Totals run(
      int step, MatrixSource matrix, MemoryPermit turn, BooleanSupplier killed) {
    Meter stopped = new Meter(_ -> {}, () -> halted || killed.getAsBoolean());
    Meter meter = new Meter(_ -> {}, () -> halted || killed.getAsBoolean() || !turn.isDue());
    wanted.push(step);
    long looked = System.nanoTime() - beatNanos;
    Thread pulse = Thread.ofPlatform().daemon().name("memdet-pulse").start(this::pulse);
    try (Team team = new Team(options.threads())) {
      while (!wanted.isEmpty()) {
        stopped.checkCancelled();
        try {
          boolean mine = turn.tryTake();
          // While it queues, it spares the shared file system.
          boolean looks = mine || System.nanoTime() - looked >= beatNanos;
          looked = looks ? System.nanoTime() : looked;
          if (looks && directory.has(wanted.getFirst())) {
            wanted.pop();
          } else if (mine) {
            compute(wanted.getFirst(), matrix, team, meter);
            wanted.pop();
          } else {
            // Whoever has the turn must not wait for a step that this one had taken over.
            wanted.removeIf(other -> other != step);
            LockSupport.parkNanos(QUEUE_PAUSE_NANOS);
          }
        } catch (StepJournal.Orphaned e) {
          board.beat(e.step);
          wanted.push(e.step);
        } catch (CancellationException e) {
          // It has made way for an earlier step, unless it has been stopped.
          stopped.checkCancelled();
        } finally {
          turn.giveUp();
        }
      }
    } catch (IOException e) {
      throw directory.failure(e);
    } finally {
      wanted.clear();
      LockSupport.unpark(pulse);
      Threads.join(pulse);
    }
    return meter.totals();
  }

  private void compute(int step, MatrixSource matrix, Team team, Meter meter) throws IOException {
    ExecutionPlan plan = manifest.plan();
    Operand operand = new Operand(matrix, options, manifest.exponent(), meter);
    Attempt attempt =
        new Attempt(operand, step == 0, plan, options, team, meter, UnaryOperator.identity());
    long patience = (long) (PATIENCE * beatNanos * ThreadLocalRandom.current().nextDouble(1, 2));
    try (StepFiles files = new StepFiles(directory, board.drafts());
        TileFile working =
            plan.workingBytes() == 0
                ? null
                : ScratchDirectory.of(options).createFile(plan.workingBytes())) {
      StepJournal.Means means = new StepJournal.Means(directory, files, board, patience, meter);
      attempt.onDisk(
          ScratchDirectory.describe(board.checkpoint()),
          working == null ? files : new JoinedFile(files, plan.keptBytes(), working),
          io -> new StepJournal(step, means, io));
    }
  }

  private void pulse() {
    while (!wanted.isEmpty()) {
      wanted.forEach(board::beat);
      halted = board.isHalted();
      LockSupport.parkNanos(beatNanos);
    }
  }
}
