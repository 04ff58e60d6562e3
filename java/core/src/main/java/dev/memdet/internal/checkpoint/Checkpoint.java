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
import dev.memdet.internal.plan.ExecutionPlan;
import dev.memdet.internal.store.JoinedFile;
import dev.memdet.internal.store.ScratchDirectory;
import dev.memdet.internal.store.TileFile;
import dev.memdet.internal.store.TileIo;
import dev.memdet.internal.store.TileStore;
import dev.memdet.internal.tile.Workspace;
import java.io.Closeable;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.channels.ClosedByInterruptException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A checkpoint directory that this process has locked, to run in it or to solve from it. */
public final class Checkpoint implements FactorStore {
  private final CheckpointDirectory names;
  private final ScratchDirectory directory;
  private final boolean writable;
  private @Nullable DirectoryLock lock;
  private @Nullable Manifest manifest;
  private @Nullable Manifest identity;
  private @Nullable StepDirectory steps;
  private @Nullable StepFiles files;
  private @Nullable TileFile working;
  private Path drafts;
  private @Nullable Attempt attempt;
  private int repaired;

  private Checkpoint(CheckpointDirectory names, boolean writable) {
    this.names = names;
    this.writable = writable;
    directory = ScratchDirectory.describe(names.path());
    drafts = names.path().resolve(StepDirectory.NAME);
  }

  public static Checkpoint forRun(Path path) {
    CheckpointDirectory names = new CheckpointDirectory(path);
    names.prepare();
    Checkpoint checkpoint = new Checkpoint(names, true);
    return checkpoint.open(checkpoint::renewDrafts);
  }

  /** Opens a run that has finished, after verifying every byte of it. */
  public static Checkpoint forReading(Path path, Meter meter) {
    CheckpointDirectory names = new CheckpointDirectory(path);
    if (!names.hasManifest()) {
      throw Failures.input(
          "%s is no checkpoint directory. Make one with logdet %s.", path, Remedy.CHECKPOINT);
    }
    Checkpoint checkpoint = new Checkpoint(names, false);
    return checkpoint.open(() -> checkpoint.adoptAll(meter));
  }

  /** Says what is to be run here, and returns the earlier attempt at it, if there is one. */
  public Optional<Attempt> claim(Manifest run) {
    if (manifest != null) {
      manifest.requireMatch(run, names.path());
    }
    identity = run;
    return Optional.ofNullable(attempt);
  }

  @Override
  public boolean keepsFactor() {
    return true;
  }

  @Override
  public void begin(Attempt next) {
    ExecutionPlan plan = next.plan();
    release(files, working);
    try {
      List<Path> earlier = names.steps();
      long held = 0;
      for (Path file : earlier) {
        held += Files.size(file);
      }
      ScratchDirectory.describe(names.path()).requireRoom(plan.scratchBytes() - held);
      if (attempt == null || !attempt.makesSameFactor(next)) {
        for (Path file : earlier) {
          Files.delete(file);
        }
        manifest = Objects.requireNonNull(identity).with(next);
        names.writeManifest(manifest);
      }
      attempt = next;
      repaired = 0;
    } catch (IOException e) {
      throw failure(names.path(), e);
    }
    renewDrafts();
    steps = new StepDirectory(names.path(), manifest());
    files = new StepFiles(steps, drafts);
    working = null;
  }

  @Override
  public Attempt attempt() {
    return Objects.requireNonNull(attempt);
  }

  public Manifest manifest() {
    return Objects.requireNonNull(manifest);
  }

  public ScratchDirectory directory() {
    return directory;
  }

  /** Where files wait until they are whole. Its name is new for each attempt. */
  public Path drafts() {
    return drafts;
  }

  public void renewDrafts() {
    try {
      drafts = names.renewDrafts();
    } catch (IOException e) {
      throw failure(names.path(), e);
    }
  }

  @Override
  public TileStore tiles(Buffers buffers, Options options, Workspace workspace, Team team) {
    ExecutionPlan plan = attempt().plan();
    if (working == null && writable && plan.workingBytes() > 0) {
      working = ScratchDirectory.describe(drafts).createFile(plan.workingBytes());
    }
    StepFiles kept = Objects.requireNonNull(files);
    return directory.store(
        working == null ? kept : new JoinedFile(kept, plan.keptBytes(), working),
        buffers,
        options,
        workspace);
  }

  @Override
  public StepScheduler scheduler(TileIo io, Meter meter) {
    return new ResumingScheduler(
        Objects.requireNonNull(steps),
        Objects.requireNonNull(files),
        io,
        meter,
        () -> countRepairs(1));
  }

  /** Reads the block of the kept factor that starts at this byte. */
  public void read(long offset, MemorySegment into) {
    try {
      Objects.requireNonNull(files).read(offset, into);
    } catch (IOException e) {
      throw failure(names.path(), e);
    }
  }

  /** Forgets every step, so that the next run computes them all. */
  public void discardSteps() {
    StepDirectory all = Objects.requireNonNull(steps);
    IntStream.rangeClosed(0, all.graph().last()).forEach(all::discard);
  }

  /** Counts steps whose files were damaged. */
  public void countRepairs(int count) {
    repaired += count;
  }

  @Override
  public List<Warning> warnings() {
    List<Warning> warnings = new ArrayList<>(directory.warnings(attempt().plan().scratchBytes()));
    if (repaired > 0) {
      warnings.add(
          Failures.warning(
              Warning.Kind.CHECKPOINT_REPAIRED,
              "The tiles of %d steps in %s were torn or corrupt, and were computed again.",
              repaired,
              names.path()));
    }
    return warnings;
  }

  @Override
  public StepState state(int step) {
    return Objects.requireNonNull(steps).record(step).orElseThrow(() -> corrupt(step)).state();
  }

  /** Fails if the steps' names cannot be forced to the disk, since a crash could then lose them. */
  @Override
  public void close() {
    DirectoryLock held = lock;
    lock = null;
    if (held == null) {
      return;
    }
    try {
      release(files, working);
      if (writable) {
        release(names::removeDrafts);
        names.forceSteps();
      }
    } catch (IOException e) {
      throw failure(names.path(), e);
    } finally {
      release(held::release);
    }
  }

  static RuntimeException failure(Path path, IOException cause) {
    return cause instanceof ClosedByInterruptException
        ? Failures.cancelled()
        : Failures.resource(
            "Cannot use the checkpoint in %s: %s. Check the disk and its free space. Finished steps"
                + " are safe.",
            path, cause);
  }

  static void release(@Nullable Closeable... held) {
    for (Closeable one : held) {
      try {
        if (one != null) {
          one.close();
        }
      } catch (IOException e) {
        // Each finished step was forced to the disk before, and the rest must still be released.
      }
    }
  }

  private Checkpoint open(Runnable then) {
    try {
      lock = DirectoryLock.acquire(names.path(), CheckpointDirectory.LOCK, !writable);
      manifest = names.hasManifest() ? names.readManifest() : null;

      attempt = manifest == null ? null : manifest.attempt();
      then.run();
      return this;
    } catch (IOException e) {
      close();
      throw failure(names.path(), e);
    } catch (Throwable e) {
      close();
      throw e;
    }
  }

  private void adoptAll(Meter meter) {
    steps = new StepDirectory(names.path(), manifest());
    files = new StepFiles(steps, drafts);
    int last = steps.graph().last();
    for (int step = 0; step <= last; step++) {
      meter.checkCancelled();
      if (!steps.has(step) || !steps.has(last)) {
        throw Failures.input(
            "%s holds a run that has not finished. Run its logdet command again to finish it.",
            names.path());
      }
      StepRecord record = steps.verifiedRecord(step).orElse(null);
      if (record == null || record.basis() != steps.basis(step)) {
        throw corrupt(step);
      }
      files.adopt(step, record);
    }
  }

  private RuntimeException corrupt(int step) {
    return Failures.input(
        "%s has a corrupt tile, from step %d. Run its logdet command again to repair it.",
        names.path(), step);
  }
}
