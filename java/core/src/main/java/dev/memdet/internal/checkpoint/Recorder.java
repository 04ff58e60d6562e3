package dev.memdet.internal.checkpoint;

import dev.memdet.internal.factor.StepScheduler;
import dev.memdet.internal.factor.StepState;
import dev.memdet.internal.factor.Steps;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.store.TileIo;

/**
 * Takes all the steps in order: it restores those that a checkpoint has, and records the others.
 */
record Recorder(StepDirectory directory, StepFiles files, TileIo io, Meter meter, Runnable onRepair)
    implements StepScheduler {
  @Override
  public void follow(Steps steps) {
    for (int step = 0; step < steps.count(); step++) {
      if (!directory.has(step) || !restore(steps, step)) {
        compute(steps, step);
      }
    }
  }

  private boolean restore(Steps steps, int step) {
    // Its parents may have just been computed again, and their checksums decide whether it stands.
    io.flush();
    StepRecord record = directory.verifiedRecord(step).orElse(null);
    if (record == null) {
      onRepair.run();
    }
    if (record == null || record.basis() != directory.basis(step)) {
      return false;
    }
    files.adopt(step, record);
    steps.restore(step, record.note());
    meter.skipped(directory.graph().cost(step).flops());
    return true;
  }

  private void compute(Steps steps, int step) {
    steps.compute(step);
    StepState note = new StepState();
    steps.save(step, note);
    io.afterWrites(() -> files.replace(step, note));
  }
}
