package dev.memdet.internal.checkpoint;

import dev.memdet.Options;
import dev.memdet.internal.factor.Note;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.store.ScratchDirectory;
import dev.memdet.internal.store.TileFile;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/** The open files of a kept factorization: its manifest, its journal and its tiles. */
public final class Checkpoint implements AutoCloseable {
  private static final String PREFIX = "memdet.";
  private static final String MANIFEST = PREFIX + "manifest";
  private static final int LONGEST_MANIFEST = 1 << 16;

  private final ScratchDirectory directory;
  private final boolean named;
  private final Deque<Closeable> held;
  private final TileFile tiles;
  private final JournalFile journal;
  private Optional<Manifest> manifest;

  private Checkpoint(
      ScratchDirectory directory, boolean named, boolean writable, Deque<Closeable> held)
      throws IOException {
    this.directory = directory;
    this.named = named;
    this.held = held;
    if (named) {
      held.push(DirectoryLock.acquire(directory.path(), PREFIX + "lock", !writable)::release);
    }
    manifest = named ? readManifest(directory.path().resolve(MANIFEST)) : Optional.empty();
    tiles = open("tiles", writable);
    journal = new JournalFile(open("journal", writable));
  }

  /** The directory that the options name, or else files without names in scratch. */
  public static Checkpoint forRun(Options options) {
    Path path = options.checkpoint().orElse(null);
    if (path == null) {
      return create(ScratchDirectory.of(options), false, true);
    }
    try {
      if (!Files.isDirectory(path)) {
        Files.createDirectories(
            path,
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
      }
      try (Stream<Path> files = Files.list(path)) {
        Optional<Path> foreign =
            files
                .filter(file ->
                    !file.getFileName()
                        .toString()
                        .matches("memdet\\.(lock|tiles|journal|manifest\\.new)|lost\\+found"))
                .findAny();
        if (foreign.isPresent() && !Files.exists(path.resolve(MANIFEST))) {
          throw Failures.input(
              "%s is no checkpoint, and holds other files, such as %s. Name a new or empty directory (--checkpoint).",
              path, foreign.get().getFileName());
        }
      }
    } catch (IOException e) {
      throw Failures.input(
          "Cannot make %s a checkpoint directory: %s. Name another (--checkpoint).", path, e);
    }
    return create(ScratchDirectory.describe(path), true, true);
  }

  public static Checkpoint forReading(Path path) {
    if (!Files.exists(path.resolve(MANIFEST))) {
      throw Failures.input(
          "%s is no checkpoint directory. Make one with logdet --checkpoint.", path);
    }
    return create(ScratchDirectory.describe(path), true, false);
  }

  private static Checkpoint create(ScratchDirectory directory, boolean named, boolean writable) {
    Deque<Closeable> held = new ArrayDeque<>();
    try {
      return new Checkpoint(directory, named, writable, held);
    } catch (IOException e) {
      release(held);
      throw failure(directory, e);
    } catch (RuntimeException e) {
      release(held);
      throw e;
    }
  }

  public ScratchDirectory directory() {
    return directory;
  }

  public TileFile tiles() {
    return tiles;
  }

  public Optional<Manifest> manifest() {
    return manifest;
  }

  public boolean hasSteps() {
    return journal.count() > 0;
  }

  /**
   * Makes room for an attempt. Unless it is the one in the manifest, all earlier steps are
   * forgotten.
   */
  public void begin(Manifest attempt) {
    try {
      boolean fresh = !manifest.equals(Optional.of(attempt));
      ScratchDirectory.describe(directory.path())
          .requireRoom(attempt.plan().scratchBytes() - tiles.size());
      // The old steps go before the manifest that would give them another meaning arrives.
      journal.keep(fresh ? 0 : journal.count());
      if (fresh) {
        tiles.truncate(0);
        writeManifest(attempt);
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }

  /**
   * The notes of a factorization that is finished and undamaged, of which the last is its summary.
   */
  public IntFunction<Note> verifiedNotes(int steps, boolean verify, Meter meter) {
    if (journal.count() != steps + 1) {
      throw Failures.input(
          "%s holds a run that has not finished. Run its logdet command again to finish it.",
          directory.path());
    }
    for (int step = 0; step < steps && verify; step++) {
      meter.checkCancelled();
      if (!isIntact(record(step))) {
        throw Failures.input(
            "%s has a corrupt tile, from step %d. Run its logdet command again to repair it.",
            directory.path(), step);
      }
    }
    return step -> record(step).note();
  }

  JournalFile journal() {
    return journal;
  }

  StepRecord record(int step) {
    try {
      return journal.get(step);
    } catch (IOException e) {
      throw failure(e);
    }
  }

  boolean isIntact(StepRecord record) {
    try {
      for (StepRecord.Block block : record.blocks()) {
        if (!block.isIntactIn(tiles)) {
          return false;
        }
      }
      return true;
    } catch (IOException e) {
      throw failure(e);
    }
  }

  RuntimeException failure(IOException cause) {
    return failure(directory, cause);
  }

  @Override
  public void close() {
    release(held);
  }

  private static RuntimeException failure(ScratchDirectory directory, IOException cause) {
    return cause instanceof ClosedByInterruptException
        ? new CancellationException("The run was cancelled.")
        : Failures.resource(
            "Cannot use the checkpoint in %s: %s. Check the disk and its free space. Finished steps are safe.",
            directory.path(), cause);
  }

  private static void release(Deque<Closeable> held) {
    while (!held.isEmpty()) {
      try {
        held.pop().close();
      } catch (IOException e) {
        // Everything that matters was forced to the disk before, and the rest must still be
        // released.
      }
    }
  }

  private TileFile open(String name, boolean writable) throws IOException {
    TileFile file =
        named
            ? TileFile.named(directory.path().resolve(PREFIX + name), writable)
            : directory.createFile(0);
    held.push(file::close);
    return file;
  }

  private static Optional<Manifest> readManifest(Path file) throws IOException {
    if (!Files.exists(file)) {
      return Optional.empty();
    }
    try (InputStream in = Files.newInputStream(file)) {
      return Optional.of(
          Manifest.parse(
              new String(in.readNBytes(LONGEST_MANIFEST), StandardCharsets.UTF_8), file));
    }
  }

  private void writeManifest(Manifest next) throws IOException {
    if (named) {
      Path fresh = directory.path().resolve(MANIFEST + ".new");
      Files.writeString(
          fresh,
          next.format(),
          StandardOpenOption.CREATE,
          StandardOpenOption.TRUNCATE_EXISTING,
          StandardOpenOption.SYNC);
      Files.move(fresh, directory.path().resolve(MANIFEST), StandardCopyOption.ATOMIC_MOVE);
      try (FileChannel names = FileChannel.open(directory.path())) {
        names.force(true);
      }
    }
    manifest = Optional.of(next);
  }
}
