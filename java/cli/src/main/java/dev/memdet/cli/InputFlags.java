package dev.memdet.cli;

import dev.memdet.Kernels;
import dev.memdet.Layout;
import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.formats.MatrixFile;
import dev.memdet.formats.MatrixFiles;
import dev.memdet.formats.RawFormat;
import dev.memdet.formats.ReadOptions;
import dev.memdet.formats.TableFile;
import dev.memdet.internal.cluster.Opener;
import dev.memdet.internal.cluster.Opener.Opened;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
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

  enum Kernel {
    MATERN,
    RBF,
    NTK
  }

  /** A file, with the flags to read it by, that any process can open. */
  private record FileOpener(InputFlags flags, String file) implements Opener {
    @Override
    public Opener.Opened open(Options options) {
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
      names = "--kernel",
      paramLabel = "matern|rbf|ntk",
      description = "Take this kernel of the file, which holds points or, for ntk, a Jacobian.")
  private @Nullable Kernel kernel;

  @Option(
      names = "--smoothness",
      paramLabel = "NU",
      description = "The Matern smoothness. By default, 1.5.")
  private @Nullable Double smoothness;

  @Option(
      names = "--length-scale",
      paramLabel = "ALPHA",
      description = "The kernel's length scale. By default, 1.")
  private @Nullable Double lengthScale;

  @Option(
      names = "--outputs",
      paramLabel = "D",
      description =
          "The rows for each data point. With matern or rbf, it makes the coregionalization model.")
  private @Nullable Integer outputs;

  @Option(
      names = "--kernel-seed",
      paramLabel = "K",
      description = "The seed of that model's covariances.")
  private long kernelSeed;

  Opened open(Path file, Options run) {
    ReadOptions options = readOptions(run);
    if ((smoothness != null && kernel != Kernel.MATERN)
        || (lengthScale != null && (kernel == null || kernel == Kernel.NTK))) {
      throw Output.usage(
          "--smoothness goes with --kernel matern, and --length-scale with matern or rbf.");
    }
    if (kernel == null) {
      MatrixFile matrix = MatrixFiles.open(file, options);
      return new Opened(matrix, matrix::close);
    }
    TableFile table = MatrixFiles.openTable(file, options);
    if (kernel == Kernel.NTK) {
      return new Opened(Kernels.gram(table), table::close);
    }
    try (table) {
      return over(table.toRows());
    }
  }

  Opener opener(Path file) {
    return new FileOpener(this, file.toAbsolutePath().toString());
  }

  /** The kernel of some points. */
  Opened over(double[][] points) {
    double alpha = Objects.requireNonNullElse(lengthScale, 1.0);
    if (kernel == Kernel.NTK) {
      throw Output.usage("--kernel ntk needs a Jacobian in a file.");
    }
    MatrixSource scalar =
        kernel == Kernel.RBF
            ? Kernels.rbf(points, alpha)
            : Kernels.matern(points, Objects.requireNonNullElse(smoothness, 1.5), alpha);
    int d = outputs(1);
    return new Opened(
        d == 1
            ? scalar
            : Kernels.coregionalized(scalar, Kernels.wishart(points.length, d, kernelSeed)),
        () -> {});
  }

  int outputs(int otherwise) {
    if (outputs != null && outputs < 1) {
      throw Output.usage("--outputs must be at least 1, not " + outputs + ".");
    }
    return outputs == null ? otherwise : outputs;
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
