package dev.memdet.cli;

import dev.memdet.Options;
import dev.memdet.ScratchAccess;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say what a command may use of the machine. */
final class ResourceFlags {
  @Option(
      names = "--max-mem",
      paramLabel = "SIZE",
      converter = Sizes.class,
      description =
          "The memory budget, such as 256MB or 4GiB. By default, half of what is available.")
  private @Nullable Long maxMemory;

  @Option(
      names = "--scratch-dir",
      paramLabel = "DIR",
      description = "Where scratch goes. By default, a temporary directory on a disk.")
  private @Nullable Path scratchDirectory;

  @Option(
      names = "--scratch-access",
      paramLabel = "auto|mapped|positional",
      description = "How tiles are read back. By default the file system decides.")
  private ScratchAccess scratchAccess = ScratchAccess.AUTO;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "At most, and by default, one for each processor.")
  private @Nullable Integer threads;

  void setMaxMemory(long bytes) {
    maxMemory = bytes;
  }

  Options applyTo(Options given) {
    Options options = given.withScratchAccess(scratchAccess);
    options = maxMemory == null ? options : options.withMaxMemory(maxMemory);
    options = scratchDirectory == null ? options : options.withScratchDirectory(scratchDirectory);
    return threads == null ? options : options.withThreads(threads);
  }
}
