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
      description = "The directory for temporary files. By default, one that is on a disk.")
  private @Nullable Path scratchDirectory;

  @Option(
      names = "--scratch-access",
      paramLabel = "auto|mapped|positional",
      description =
          "Whether temporary files are mapped into memory or read with system calls. By default"
              + " they are mapped on local file systems.")
  private ScratchAccess scratchAccess = ScratchAccess.AUTO;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "The number of threads. The default and the limit is one for each processor.")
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
