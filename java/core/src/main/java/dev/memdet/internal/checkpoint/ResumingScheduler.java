package dev.memdet.internal.checkpoint;

import dev.memdet.internal.factor.StepScheduler;
import dev.memdet.internal.factor.StepState;
import dev.memdet.internal.factor.Steps;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.store.TileIo;

/**
 * Takes all the steps in order: it restores those that a checkpoint has, and records the others.
 */
record ResumingScheduler(
    StepDirectory directory, StepFiles files, TileIo io, Meter meter, Runnable onRepair)
    implements StepScheduler {
  @Override
  public boolean restore(Steps steps, int step) {
    if (!directory.has(step)) {
      return false;
    }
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
    steps.restore(step, record.state());
    meter.resumed(directory.graph().cost(step).flops());
    meter.skipped(directory.graph().cost(step).flops());
    return true;
  }

  @Override
  public void record(Steps steps, int step) {
    StepState state = StepState.of(steps, step);
    io.afterWrites(() -> files.replace(step, state));
  }
}
