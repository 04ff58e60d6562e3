package dev.memdet.internal.checkpoint;

import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.internal.factor.StepScheduler;
import dev.memdet.internal.factor.StepState;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.plan.ExecutionPlan;
import dev.memdet.internal.plan.StepGraph;
import dev.memdet.internal.store.BlockFile;
import dev.memdet.internal.store.ScratchDirectory;
import dev.memdet.internal.store.TileFile;
import dev.memdet.internal.store.TileIo;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A factor in a scratch file without a name. It cannot outlive the process, so it has no checksums.
 */
public final class ScratchFactorStore implements FactorStore {
  private final ScratchDirectory directory;
  private final Map<Integer, StepState> notes = new HashMap<>();
  private Manifest manifest;
  private @Nullable TileFile tiles;

  public ScratchFactorStore(MatrixSource matrix, Options options) {
    directory = ScratchDirectory.of(options);
    manifest = Manifest.identity(matrix, options, 0);
  }

  @Override
  public void begin(ExecutionPlan plan, int exponent, String fallback) {
    close();
    notes.clear();
    manifest = manifest.with(plan, exponent, fallback);
    tiles = directory.createFile(plan.scratchBytes());
  }

  @Override
  public Manifest manifest() {
    return manifest;
  }

  @Override
  public ScratchDirectory directory() {
    return directory;
  }

  @Override
  public BlockFile tiles() {
    return Objects.requireNonNull(tiles);
  }

  @Override
  public StepScheduler journal(TileIo io, Meter meter, Runnable onRepair) {
    StepGraph graph = manifest.plan().graph();
    return steps -> {
      for (int step = 0; step < steps.count(); step++) {
        steps.compute(step);
        if (graph.notesFactor(step)) {
          steps.save(step, notes.computeIfAbsent(step, _ -> new StepState()));
        }
      }
    };
  }

  @Override
  public boolean isResumed() {
    return false;
  }

  @Override
  public StepState note(int step) {
    return new StepState(Objects.requireNonNull(notes.get(step)).toArray());
  }

  @Override
  public void close() {
    Checkpoint.release(tiles);
  }
}
