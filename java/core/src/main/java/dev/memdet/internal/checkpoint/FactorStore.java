package dev.memdet.internal.checkpoint;

import dev.memdet.internal.factor.StepScheduler;
import dev.memdet.internal.factor.StepState;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.plan.ExecutionPlan;
import dev.memdet.internal.store.BlockFile;
import dev.memdet.internal.store.ScratchDirectory;
import dev.memdet.internal.store.TileIo;

/** Where a whole factor is kept, for solves. */
public sealed interface FactorStore extends AutoCloseable permits Checkpoint, ScratchFactorStore {
  /**
   * Makes room for an attempt. Unless it is the one that was there, earlier steps are forgotten.
   */
  void begin(ExecutionPlan plan, int exponent, String fallback);

  /** That of the attempt that began last. */
  Manifest manifest();

  ScratchDirectory directory();

  BlockFile tiles();

  /** The journal for an attempt that writes to those tiles through this io. */
  StepScheduler journal(TileIo io, Meter meter, Runnable onRepair);

  /** Whether an earlier run left steps for this attempt. */
  boolean isResumed();

  /** The note of a finished step, if it is one that {@link StepGraph#notesFactor}. */
  StepState note(int step);

  @Override
  void close();
}
