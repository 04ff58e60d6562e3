package dev.memdet.internal.checkpoint;

import dev.memdet.internal.factor.Journal;
import dev.memdet.internal.factor.Note;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.plan.Blueprint;
import dev.memdet.internal.store.BlockFile;
import dev.memdet.internal.store.Conveyor;
import dev.memdet.internal.store.ScratchDirectory;

/** Where a whole factor is kept, for solves. */
public sealed interface Keep extends AutoCloseable permits Checkpoint, ScratchKeep {
  /**
   * Makes room for an attempt. Unless it is the one that was there, earlier steps are forgotten.
   */
  void begin(Blueprint plan, int exponent, String fallback);

  /** That of the attempt that began last. */
  Manifest manifest();

  ScratchDirectory directory();

  BlockFile tiles();

  /** The journal for an attempt that writes to those tiles through this conveyor. */
  Journal journal(Conveyor conveyor, Meter meter, Runnable onRepair);

  /** Whether an earlier run left steps for this attempt. */
  boolean isResumed();

  /** The note of a finished step, if it is one that {@link StepGraph#notesFactor}. */
  Note note(int step);

  @Override
  void close();
}
