package dev.memdet.internal.store;

import dev.memdet.Options;
import dev.memdet.Remedy;
import dev.memdet.ScratchAccess;
import dev.memdet.Warning;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Settings;
import dev.memdet.internal.plan.Buffers;
import dev.memdet.internal.tile.Workspace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;

/**
 * A directory for scratch files.
 *
 * @param fileSystem the type of its file system, such as ext4
 */
public record ScratchDirectory(Path path, String fileSystem, long freeBytes) {
  private static final Set<String> IN_MEMORY = Set.of("tmpfs", "ramfs");

  /** Local file systems. On network and FUSE ones, a mapped page can stall or fault at any time. */
  private static final Set<String> MAPPABLE =
      Set.of("ext2", "ext3", "ext4", "xfs", "f2fs", "overlay", "tmpfs", "apfs", "hfs");

  public static ScratchDirectory at(Path path) {
    if (!Files.isDirectory(path) || !Files.isWritable(path)) {
      throw Failures.input(
          "%s is not a directory that can be written to. Create it, or name another (%s).",
          path, Remedy.SCRATCH_DIRECTORY);
    }
    return describe(path);
  }

  /** The same for a directory that may be read-only. */
  public static ScratchDirectory describe(Path path) {
    try {
      var store = Files.getFileStore(path);
      return new ScratchDirectory(path, store.type(), store.getUsableSpace());
    } catch (IOException e) {
      // In a chroot, for one, the mount point cannot be found.
      return new ScratchDirectory(path, "unknown", path.toFile().getUsableSpace());
    }
  }

  /** The first usual place that is backed by a disk, or failing that, the first that exists. */
  public static ScratchDirectory byDefault() {
    List<String> candidates =
        List.of(
            Settings.variable("TMPDIR").orElse(System.getProperty("java.io.tmpdir")),
            "/var/tmp",
            System.getProperty("user.home"));
    List<ScratchDirectory> usable =
        candidates.stream()
            .map(Path::of)
            .filter(path -> Files.isDirectory(path) && Files.isWritable(path))
            .map(ScratchDirectory::at)
            .toList();
    if (usable.isEmpty()) {
      throw Failures.resource(
          "None of %s can hold scratch. Name a directory (%s).",
          candidates, Remedy.SCRATCH_DIRECTORY);
    }
    return usable.stream().filter(one -> !one.isInMemory()).findFirst().orElse(usable.getFirst());
  }

  public boolean isInMemory() {
    return IN_MEMORY.contains(fileSystem);
  }

  public boolean isMappable() {
    return MAPPABLE.contains(fileSystem);
  }

  public static ScratchDirectory of(Options options) {
    return options
        .scratchDirectory()
        .map(ScratchDirectory::at)
        .orElseGet(ScratchDirectory::byDefault);
  }

  /** A store for these blocks in a file here, read in the way that was asked for or that suits. */
  public TileStore store(BlockFile file, Buffers buffers, Options options, Workspace workspace) {
    long blockBytes = buffers.block() * options.precision().bytes();
    boolean mapped =
        options.scratchAccess() == ScratchAccess.AUTO
            ? isMappable() && blockBytes >= TileIo.SMALL_BLOCK_BYTES
            : options.scratchAccess() == ScratchAccess.MAPPED;
    return mapped
        ? new MappedStore(file, workspace)
        : new PositionalStore(file, workspace, buffers.reads(), blockBytes);
  }

  public void requireRoom(long bytes) {
    if (bytes > freeBytes) {
      throw Failures.resource(
          "The run needs %s of scratch, but %s has only %s free. Free some space, or name another"
              + " directory (%s or %s).",
          Failures.size(bytes),
          path,
          Failures.size(freeBytes),
          Remedy.SCRATCH_DIRECTORY,
          Remedy.CHECKPOINT);
    }
  }

  /** Creates a scratch file, or says why there is no room for it. */
  public TileFile createFile(long bytes) {
    requireRoom(bytes);
    try {
      return TileFile.temporary(path, bytes);
    } catch (IOException e) {
      throw Failures.resource(
          "Cannot create scratch in %s: %s. Name another directory (%s).",
          path, e, Remedy.SCRATCH_DIRECTORY);
    }
  }

  /** The warning, if it is so, that so many bytes of tiles are in memory after all. */
  public List<Warning> warnings(long bytes) {
    return isInMemory()
        ? List.of(
            Failures.warning(
                Warning.Kind.SCRATCH_IN_MEMORY,
                "%s is held in memory, so its %s of tiles come on top of the budget. Name a"
                    + " directory on a disk.",
                path,
                Failures.size(bytes)))
        : List.of();
  }
}
