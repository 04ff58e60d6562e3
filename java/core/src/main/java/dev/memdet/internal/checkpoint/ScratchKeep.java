package dev.memdet.internal.checkpoint;

import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.internal.factor.Journal;
import dev.memdet.internal.factor.Note;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.plan.Blueprint;
import dev.memdet.internal.plan.StepGraph;
import dev.memdet.internal.store.BlockFile;
import dev.memdet.internal.store.Conveyor;
import dev.memdet.internal.store.ScratchDirectory;
import dev.memdet.internal.store.TileFile;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A factor in a scratch file without a name. It cannot outlive the process, so it has no checksums.
 */
public final class ScratchKeep implements Keep {
  private final ScratchDirectory directory;
  private final Map<Integer, Note> notes = new HashMap<>();
  private Manifest manifest;
  private @Nullable TileFile tiles;

  public ScratchKeep(MatrixSource matrix, Options options) {
    directory = ScratchDirectory.of(options);
    manifest = Manifest.identity(matrix, options, 0);
  }

  @Override
  public void begin(Blueprint plan, int exponent, String fallback) {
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
  public Journal journal(Conveyor conveyor, Meter meter, Runnable onRepair) {
    StepGraph graph = manifest.plan().graph();
    return steps -> {
      for (int step = 0; step < steps.count(); step++) {
        steps.compute(step);
        if (graph.notesFactor(step)) {
          steps.save(step, notes.computeIfAbsent(step, _ -> new Note()));
        }
      }
    };
  }

  @Override
  public boolean isResumed() {
    return false;
  }

  @Override
  public Note note(int step) {
    return new Note(Objects.requireNonNull(notes.get(step)).toArray());
  }

  @Override
  public void close() {
    Checkpoint.release(tiles);
  }
}
