package dev.memdet.internal.checkpoint;

import dev.memdet.Options;
import dev.memdet.Remedy;
import dev.memdet.Warning;
import dev.memdet.internal.factor.Attempt;
import dev.memdet.internal.factor.StepScheduler;
import dev.memdet.internal.factor.StepState;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.plan.Buffers;
import dev.memdet.internal.plan.StepGraph;
import dev.memdet.internal.store.TileIo;
import dev.memdet.internal.store.TileStore;
import dev.memdet.internal.tile.Workspace;
import java.nio.file.Path;
import java.util.List;

/** Where a run's finished tiles go, and where solves find them afterwards. */
public sealed interface FactorStore extends AutoCloseable permits Checkpoint, TemporaryStore {
  /** The options' checkpoint, or else a store that is gone once it is closed. */
  static FactorStore open(Options options, boolean keepFactor) {
    if (options.checkpoint().isEmpty()) {
      return new TemporaryStore(options, keepFactor || options.extension().isPresent());
    }
    Path directory = options.checkpoint().get().toAbsolutePath().normalize();
    if (options
        .extension()
        .filter(earlier -> earlier.toAbsolutePath().normalize().equals(directory))
        .isPresent()) {
      throw Failures.input(
          "%s is to be extended, and stays as it is. Name a new directory for the result (%s).",
          directory, Remedy.CHECKPOINT);
    }
    return Checkpoint.forRun(options.checkpoint().get());
  }

  /** Whether it holds the whole factor in the end, and not just what later steps need. */
  boolean keepsFactor();

  /**
   * Makes room for an attempt. Unless it is the one that was there, earlier steps are forgotten.
   */
  void begin(Attempt attempt);

  /** The attempt that began last. */
  Attempt attempt();

  /** Access to the tiles, with buffers that count against a workspace. */
  TileStore tiles(Buffers buffers, Options options, Workspace workspace, Team team);

  /** The scheduler for an attempt that writes to those tiles through this io. */
  StepScheduler scheduler(TileIo io, Meter meter);

  /** The state of a finished step, if it is one that {@link StepGraph#isNeededBySolves}. */
  StepState state(int step);

  List<Warning> warnings();

  @Override
  void close();
}
