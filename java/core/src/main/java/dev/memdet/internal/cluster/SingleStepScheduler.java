package dev.memdet.internal.cluster;

import dev.memdet.internal.checkpoint.StepDirectory;
import dev.memdet.internal.checkpoint.StepFiles;
import dev.memdet.internal.checkpoint.StepRecord;
import dev.memdet.internal.factor.StepScheduler;
import dev.memdet.internal.factor.StepState;
import dev.memdet.internal.factor.Steps;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.store.TileIo;
import java.io.IOException;
import java.util.Objects;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Computes one step and publishes it. It restores the step's inputs as other workers publish them.
 */
final class SingleStepScheduler implements StepScheduler {
  /** No one is working on a step that is needed. */
  static final class Orphaned extends RuntimeException {
    private static final long serialVersionUID = 1;
    final int step;

    Orphaned(int step) {
      super(null, null, false, false);
      this.step = step;
    }
  }

  private static final long SHORTEST_PAUSE_NANOS = 2_000_000;
  private static final long LONGEST_PAUSE_NANOS = 500_000_000;

  private final int step;
  private final StepFiles files;
  private final StepDirectory directory;
  private final Heartbeats heartbeats;
  private final long patienceNanos;
  private final Meter meter;
  private final TileIo io;
  private final int[] inputs;
  private int restored;
  private @Nullable Steps steps;

  SingleStepScheduler(
      int step,
      StepFiles files,
      Heartbeats heartbeats,
      long patienceNanos,
      Meter meter,
      TileIo io) {
    this.step = step;
    this.files = files;
    this.heartbeats = heartbeats;
    this.patienceNanos = patienceNanos;
    this.meter = meter;
    this.io = io;
    directory = files.directory();
    inputs = directory.graph().inputs(step).toArray();
  }

  @Override
  public Range due(Steps all) {
    steps = all;
    catchUp();
    return new Range(step, step + 1);
  }

  @Override
  public void record(Steps all, int computed) {
    StepState state = StepState.of(all, computed);
    io.flush();
    files.offer(computed, state);
  }

  @Override
  public void await(int input) {
    while (restored < inputs.length && inputs[restored] <= input) {
      waitFor(inputs[restored]);
      catchUp();
    }
  }

  /** Restores as far as it can, so that the io can read ahead. */
  private void catchUp() {
    for (; restored < inputs.length && directory.has(inputs[restored]); restored++) {
      int input = inputs[restored];
      StepRecord record =
          directory
              .record(input)
              .orElseThrow(
                  () -> directory.failure(new IOException("step " + input + " is corrupt")));
      files.adopt(input, record);
      Objects.requireNonNull(steps).restore(input, record.state());
    }
  }

  private void waitFor(int input) {
    long start = System.nanoTime();
    long heard = start;
    String beat = "";
    while (!directory.has(input)) {
      meter.checkCancelled();
      String latest = heartbeats.lastBeat(input);
      long now = System.nanoTime();
      if (!latest.equals(beat)) {
        beat = latest;
        heard = now;
      } else if (now - heard > patienceNanos) {
        throw new Orphaned(input);
      }
      LockSupport.parkNanos(
          Math.clamp((now - start) / 20, SHORTEST_PAUSE_NANOS, LONGEST_PAUSE_NANOS));
      Heartbeats.refresh(directory.path());
    }
  }
}
