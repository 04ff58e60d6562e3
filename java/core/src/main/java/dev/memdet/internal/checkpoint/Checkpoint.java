package dev.memdet.internal.checkpoint;

import dev.memdet.internal.factor.StepScheduler;
import dev.memdet.internal.factor.StepState;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.plan.ExecutionPlan;
import dev.memdet.internal.store.BlockFile;
import dev.memdet.internal.store.JoinedFile;
import dev.memdet.internal.store.ScratchDirectory;
import dev.memdet.internal.store.TileFile;
import dev.memdet.internal.store.TileIo;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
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
  private boolean resumed;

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
          "%s is no checkpoint directory. Make one with logdet --checkpoint.", path);
    }
    Checkpoint checkpoint = new Checkpoint(names, false);
    return checkpoint.open(() -> checkpoint.adoptAll(meter));
  }

  /** Says what is to be run here, and returns the earlier attempt at it, if there is one. */
  public Optional<Manifest> claim(Manifest run) {
    if (manifest != null) {
      manifest.requireMatch(run, names.path());
    }
    identity = run;
    return Optional.ofNullable(manifest);
  }

  @Override
  public void begin(ExecutionPlan plan, int exponent, String fallback) {
    Manifest attempt = Objects.requireNonNull(identity).with(plan, exponent, fallback);
    release(files, working);
    try {
      List<Path> earlier = names.steps();
      long held = 0;
      for (Path file : earlier) {
        held += Files.size(file);
      }
      ScratchDirectory.describe(names.path()).requireRoom(plan.scratchBytes() - held);
      resumed = attempt.equals(manifest) && !earlier.isEmpty();
      if (!attempt.equals(manifest)) {
        for (Path file : earlier) {
          Files.delete(file);
        }
        names.writeManifest(attempt);
        manifest = attempt;
      }
    } catch (IOException e) {
      throw failure(names.path(), e);
    }
    renewDrafts();
    steps = new StepDirectory(names.path(), attempt);
    files = new StepFiles(steps, drafts);
    working = null;
  }

  @Override
  public Manifest manifest() {
    return Objects.requireNonNull(manifest);
  }

  @Override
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
  public BlockFile tiles() {
    ExecutionPlan plan = manifest().plan();
    if (working == null && writable && plan.workingBytes() > 0) {
      working = ScratchDirectory.describe(drafts).createFile(plan.workingBytes());
    }
    StepFiles kept = Objects.requireNonNull(files);
    return working == null ? kept : new JoinedFile(kept, plan.keptBytes(), working);
  }

  @Override
  public StepScheduler journal(TileIo io, Meter meter, Runnable onRepair) {
    return new Recorder(
        Objects.requireNonNull(steps), Objects.requireNonNull(files), io, meter, onRepair);
  }

  @Override
  public boolean isResumed() {
    return resumed;
  }

  @Override
  public StepState note(int step) {
    return Objects.requireNonNull(steps).record(step).orElseThrow(() -> corrupt(step)).note();
  }

  @Override
  public void close() {
    DirectoryLock held = lock;
    lock = null;
    if (held != null) {
      release(files, working);
      if (writable) {
        release(names::forceSteps, names::removeDrafts);
      }
      release(held::release);
    }
  }

  static RuntimeException failure(Path path, IOException cause) {
    return cause instanceof ClosedByInterruptException
        ? Failures.cancelled()
        : Failures.resource(
            "Cannot use the checkpoint in %s: %s. Check the disk and its free space. Finished steps are safe.",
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

      then.run();
      return this;
    } catch (IOException e) {
      close();
      throw failure(names.path(), e);
    } catch (RuntimeException e) {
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
