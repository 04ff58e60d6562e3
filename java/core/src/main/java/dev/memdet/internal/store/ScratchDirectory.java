package dev.memdet.internal.store;

import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Settings;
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
          "%s is not a directory that can be written to. Create it, or name another (--scratch-dir).",
          path);
    }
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
          "None of %s can hold scratch. Name a directory (--scratch-dir).", candidates);
    }
    return usable.stream().filter(one -> !one.isInMemory()).findFirst().orElse(usable.getFirst());
  }

  public boolean isInMemory() {
    return IN_MEMORY.contains(fileSystem);
  }

  public boolean isMappable() {
    return MAPPABLE.contains(fileSystem);
  }

  /** Creates a scratch file, or says why there is no room for it. */
  public TileFile createFile(long bytes) {
    if (bytes > freeBytes) {
      throw Failures.resource(
          "The run needs %s of scratch, but %s has only %s free. Free some space, or name another"
              + " directory (--scratch-dir).",
          Failures.size(bytes), path, Failures.size(freeBytes));
    }
    try {
      return TileFile.temporary(path, bytes);
    } catch (IOException e) {
      throw Failures.resource(
          "Cannot create scratch in %s: %s. Name another directory (--scratch-dir).", path, e);
    }
  }
}
