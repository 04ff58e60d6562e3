package dev.memdet.internal.checkpoint;

import dev.memdet.Remedy;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.FileSystemCalls;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;

/** The names in a checkpoint directory, and the changes to them. It touches no file but its own. */
record CheckpointDirectory(Path path) {
  static final String LOCK = "memdet.lock";
  private static final String MANIFEST = "memdet.manifest";
  private static final String DRAFTS = "memdet.drafts-";
  private static final String BEFORE_MANIFEST =
      "memdet\\.(lock|steps|drafts-\\w+|manifest\\.new)|lost\\+found";
  private static final int LONGEST_MANIFEST = 1 << 27;

  /** Creates it if need be, and refuses one that is someone else's. */
  void prepare() {
    try {
      createPrivate(path);
      Optional<String> foreign =
          names(path).stream().filter(name -> !name.matches(BEFORE_MANIFEST)).findAny();
      if (foreign.isPresent() && !hasManifest()) {
        throw Failures.input(
            "%s is no checkpoint, and holds other files, such as %s. Name a new or empty directory"
                + " (%s).",
            path, foreign.get(), Remedy.CHECKPOINT);
      }
    } catch (IOException e) {
      throw Failures.input(
          "Cannot make %s a checkpoint directory: %s. Name another (%s).",
          path, e, Remedy.CHECKPOINT);
    }
  }

  boolean hasManifest() {
    return Files.exists(path.resolve(MANIFEST));
  }

  Manifest readManifest() throws IOException {
    Path file = path.resolve(MANIFEST);
    try (InputStream in = Files.newInputStream(file)) {
      return Manifest.parse(
          new String(in.readNBytes(LONGEST_MANIFEST), StandardCharsets.UTF_8), file);
    }
  }

  void writeManifest(Manifest manifest) throws IOException {
    Path fresh = path.resolve(MANIFEST + ".new");
    Files.writeString(
        fresh,
        manifest.format(),
        StandardOpenOption.CREATE,
        StandardOpenOption.TRUNCATE_EXISTING,
        StandardOpenOption.SYNC);
    Files.move(fresh, path.resolve(MANIFEST), StandardCopyOption.ATOMIC_MOVE);
    FileSystemCalls.forceNames(path);
  }

  /** The files of the finished steps. */
  List<Path> steps() throws IOException {
    Path steps = createPrivate(path.resolve(StepDirectory.NAME));
    return names(steps).stream().filter(name -> name.matches("\\d+")).map(steps::resolve).toList();
  }

  void forceSteps() throws IOException {
    if (Files.isDirectory(path.resolve(StepDirectory.NAME))) {
      FileSystemCalls.forceNames(path.resolve(StepDirectory.NAME));
    }
  }

  /**
   * A directory for drafts, under a new name, so that no straggler of an earlier attempt can
   * publish.
   */
  Path renewDrafts() throws IOException {
    removeDrafts();
    return createPrivate(
        path.resolve(DRAFTS + Long.toHexString(ThreadLocalRandom.current().nextLong())));
  }

  void removeDrafts() throws IOException {
    for (String name : names(path)) {
      Path drafts = path.resolve(name);
      if (name.startsWith(DRAFTS) && Files.isDirectory(drafts, LinkOption.NOFOLLOW_LINKS)) {
        for (String file : names(drafts)) {
          Files.deleteIfExists(drafts.resolve(file));
        }
        try {
          Files.delete(drafts);
        } catch (DirectoryNotEmptyException e) {
          // A straggler is still writing there. Its steps would be stale, and the next run clears
          // up.
        }
      }
    }
  }

  private static Path createPrivate(Path directory) throws IOException {
    return Files.isDirectory(directory)
        ? directory
        : Files.createDirectories(directory, FileSystemCalls.permissions(directory, "rwx------"));
  }

  private static List<String> names(Path directory) throws IOException {
    try (Stream<Path> files = Files.list(directory)) {
      return files.map(file -> file.getFileName().toString()).toList();
    }
  }
}
