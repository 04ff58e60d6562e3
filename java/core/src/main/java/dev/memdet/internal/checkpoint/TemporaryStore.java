package dev.memdet.internal.checkpoint;

import dev.memdet.Options;
import dev.memdet.Warning;
import dev.memdet.internal.factor.Attempt;
import dev.memdet.internal.factor.StepScheduler;
import dev.memdet.internal.factor.StepState;
import dev.memdet.internal.factor.Steps;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.plan.Buffers;
import dev.memdet.internal.store.MemoryStore;
import dev.memdet.internal.store.ScratchDirectory;
import dev.memdet.internal.store.TileFile;
import dev.memdet.internal.store.TileIo;
import dev.memdet.internal.store.TileStore;
import dev.memdet.internal.tile.Workspace;
import java.lang.foreign.MemorySegment;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Tiles in memory, or in a scratch file without a name. They cannot outlive the process, so they
 * have no checksums.
 */
public final class TemporaryStore implements FactorStore, StepScheduler {
  private final Options options;
  private final boolean keepsFactor;
  private final Map<Integer, double[]> states = new HashMap<>();
  private @Nullable Attempt attempt;
  private @Nullable ScratchDirectory directory;
  private @Nullable TileFile file;
  private @Nullable Workspace owner;
  private MemorySegment memory = MemorySegment.NULL;

  public TemporaryStore(Options options, boolean keepsFactor) {
    this.options = options;
    this.keepsFactor = keepsFactor;
  }

  @Override
  public boolean keepsFactor() {
    return keepsFactor;
  }

  @Override
  public void begin(Attempt next) {
    close();
    attempt = next;
    if (next.plan().scratchBytes() > 0) {
      directory = ScratchDirectory.of(options);
      file = directory.createFile(next.plan().scratchBytes());
    }
  }

  @Override
  public Attempt attempt() {
    return Objects.requireNonNull(attempt);
  }

  @Override
  public TileStore tiles(Buffers buffers, Options access, Workspace workspace, Team team) {
    if (directory != null && file != null) {
      return directory.store(file, buffers, access, workspace);
    }
    long bytes = attempt().plan().storeBytes();
    workspace.charge(bytes);
    if (owner == null) {
      owner = new Workspace(bytes);
      memory = keepsFactor ? owner.allocateForAnyThread(bytes, team) : owner.allocate(bytes, team);
    }
    return new MemoryStore(memory);
  }

  @Override
  public StepScheduler scheduler(TileIo io, Meter meter) {
    return this;
  }

  @Override
  public void record(Steps steps, int step) {
    if (keepsFactor && attempt().plan().graph().isNeededBySolves(step)) {
      states.put(step, StepState.of(steps, step).toArray());
    }
  }

  @Override
  public StepState state(int step) {
    return new StepState(Objects.requireNonNull(states.get(step)));
  }

  @Override
  public List<Warning> warnings() {
    return directory == null ? List.of() : directory.warnings(attempt().plan().scratchBytes());
  }

  @Override
  public void close() {
    if (file != null) {
      Checkpoint.release(file);
    }
    if (owner != null) {
      owner.close();
    }
    states.clear();
    directory = null;
    file = null;
    owner = null;
    memory = MemorySegment.NULL;
  }
}
