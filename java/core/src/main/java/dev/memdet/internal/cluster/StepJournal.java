package dev.memdet.internal.cluster;

import dev.memdet.internal.checkpoint.StepDirectory;
import dev.memdet.internal.checkpoint.StepFiles;
import dev.memdet.internal.checkpoint.StepRecord;
import dev.memdet.internal.factor.StepScheduler;
import dev.memdet.internal.factor.StepState;
import dev.memdet.internal.factor.Steps;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.store.TileIo;
import java.io.IOException;
import java.util.Objects;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Computes one step and publishes it. It restores the step's inputs as other workers publish them.
 */
final class StepJournal implements StepScheduler {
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

  /** What the journal works with, beside the io. */
  record Means(
      StepDirectory directory,
      StepFiles files,
      Heartbeats board,
      long patienceNanos,
      Meter meter) {}

  private final int step;
  private final Means means;
  private final TileIo io;
  private final int[] inputs;
  private int restored;
  private @Nullable Steps steps;

  StepJournal(int step, Means means, TileIo io) {
    this.step = step;
    this.means = means;
    this.io = io;
    inputs = means.directory().graph().inputs(step).toArray();
  }

  @Override
  public void follow(Steps all) {
    steps = all;
    catchUp();
    all.compute(step);
    StepState note = new StepState();
    all.save(step, note);
    io.flush();
    means.files().offer(step, note);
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
    for (; restored < inputs.length && means.directory().has(inputs[restored]); restored++) {
      int input = inputs[restored];
      StepRecord record =
          means
              .directory()
              .record(input)
              .orElseThrow(() ->
                  means.directory().failure(new IOException("step " + input + " is corrupt")));
      means.files().adopt(input, record);
      Objects.requireNonNull(steps).restore(input, record.note());
    }
  }

  private void waitFor(int input) {
    long start = System.nanoTime();
    long heard = start;
    String beat = "";
    while (!means.directory().has(input)) {
      means.meter().checkCancelled();
      String latest = means.board().lastBeat(input);
      long now = System.nanoTime();
      if (!latest.equals(beat)) {
        beat = latest;
        heard = now;
      } else if (now - heard > means.patienceNanos()) {
        throw new Orphaned(input);
      }
      LockSupport.parkNanos(
          Math.clamp((now - start) / 20, SHORTEST_PAUSE_NANOS, LONGEST_PAUSE_NANOS));
      Heartbeats.refresh(means.directory().path());
    }
  }
}
