package dev.memdet.cli;

import dev.memdet.Layout;
import dev.memdet.Options;
import dev.memdet.formats.Axes;
import dev.memdet.formats.Packing;
import dev.memdet.formats.RawFormat;
import dev.memdet.formats.ReadOptions;
import java.io.Serializable;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that say how to read a file, and what matrix to make of it. */
final class InputFlags implements Serializable {
  enum Order {
    C,
    F
  }

  enum Answer {
    YES,
    NO
  }

  /** A file, with the flags to read it by, that any process can open. */
  private record FileOpener(InputFlags flags, String file) implements Opener {
    @Override
    public Opened open(Options options) {
      return flags.open(Path.of(file), options);
    }
  }

  private static final long serialVersionUID = 1;

  @Option(
      names = "--dataset",
      paramLabel = "NAME",
      description = "The array to take from a file that has several.")
  private @Nullable String dataset;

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

  @Option(
      names = "--delimiter",
      paramLabel = "CHAR|tab|space",
      description = "What separates the fields of text.")
  private @Nullable String delimiter;

  @Option(names = "--decimal", paramLabel = ".|,", description = "The decimal mark of text.")
  private @Nullable Character decimal;

  @Option(names = "--header", paramLabel = "yes|no", description = "Whether text has a header row.")
  private @Nullable Answer header;

  @Option(
      names = "--row-labels",
      paramLabel = "yes|no",
      description = "Whether text has row labels.")
  private @Nullable Answer rowLabels;

  @Option(
      names = "--axes",
      paramLabel = "nndd|ndnd",
      description = "The axes of a kernel with n points and d outputs, if all four are equal.")
  private @Nullable Axes axes;

  @Option(
      names = "--packed",
      paramLabel = "lower|upper|none",
      description = "The triangle whose rows a vector or a raw file holds.")
  private @Nullable Packing packed;

  @Mixin private KernelFlags kernel = new KernelFlags();

  Opened open(Path file, Options run) {
    return kernel.open(file, readOptions(run));
  }

  Opened over(double[][] points) {
    return kernel.over(points);
  }

  int outputs(int otherwise) {
    return kernel.outputs(otherwise);
  }

  KernelFlags kernel() {
    return kernel;
  }

  Opener opener(Path file) {
    return new FileOpener(this, file.toAbsolutePath().toString());
  }

  ReadOptions readOptions(Options run) {
    ReadOptions options = textOptions(run);
    if (dtype != null) {
      options =
          options.withRaw(
              RawFormat.of(
                  dtype, layout == Order.F ? Layout.COLUMN_MAJOR : Layout.ROW_MAJOR, offset));
    } else if (layout != null || offset != 0) {
      throw Output.usage("--layout and --offset describe a raw file, which also needs --dtype.");
    }
    options = axes == null ? options : options.withAxes(axes);
    options = packed == null ? options : options.withPacked(packed);
    return dataset == null ? options : options.withDataset(dataset);
  }

  /** The settings that also hold for a command's other files. */
  ReadOptions textOptions(Options run) {
    ReadOptions options = ReadOptions.defaults();
    options = run.maxMemory().map(options::withMaxMemory).orElse(options);
    options = run.scratchDirectory().map(options::withScratchDirectory).orElse(options);
    options = delimiter == null ? options : options.withDelimiter(character(delimiter));
    options = decimal == null ? options : options.withDecimal(decimal);
    options = header == null ? options : options.withHeader(header == Answer.YES);
    return rowLabels == null ? options : options.withRowLabels(rowLabels == Answer.YES);
  }

  private static char character(String name) {
    String text = name.replace("tab", "\t").replace("\\t", "\t").replace("space", " ");
    if (text.length() != 1) {
      throw Output.usage("--delimiter takes one character, tab or space, not '" + name + "'.");
    }
    return text.charAt(0);
  }
}
