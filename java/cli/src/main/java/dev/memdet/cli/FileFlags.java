package dev.memdet.cli;

import dev.memdet.Layout;
import dev.memdet.formats.MatrixFile;
import dev.memdet.formats.MatrixFiles;
import dev.memdet.formats.RawFormat;
import dev.memdet.formats.ReadOptions;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say how to read a file. */
final class FileFlags {
  enum Order {
    C,
    F
  }

  @Option(
      names = "--dtype",
      paramLabel = "TYPE",
      description = "Read a raw file of this NumPy type, such as float32 or '>f8'.")
  private @Nullable String dtype;

  @Option(
      names = "--layout",
      paramLabel = "c|f",
      description = "Whether a raw file is by rows (c, the default) or by columns.")
  private @Nullable Order layout;

  @Option(
      names = "--offset",
      paramLabel = "BYTES",
      description = "Where a raw file's entries start.")
  private long offset;

  MatrixFile open(Path file) {
    ReadOptions options = ReadOptions.defaults();
    if (dtype != null) {
      options =
          options.withRaw(
              RawFormat.of(
                  dtype, layout == Order.F ? Layout.COLUMN_MAJOR : Layout.ROW_MAJOR, offset));
    } else if (layout != null || offset != 0) {
      throw Output.usage("--layout and --offset describe a raw file, which also needs --dtype.");
    }
    return MatrixFiles.open(file, options);
  }
}
