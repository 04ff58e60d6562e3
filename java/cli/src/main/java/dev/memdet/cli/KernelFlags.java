package dev.memdet.cli;

import dev.memdet.Kernels;
import dev.memdet.MatrixSource;
import dev.memdet.Warning;
import dev.memdet.formats.MatrixFile;
import dev.memdet.formats.MatrixFiles;
import dev.memdet.formats.ReadOptions;
import dev.memdet.formats.TableFile;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that build a kernel from a file of points or from a Jacobian. */
final class KernelFlags implements Serializable {
  enum Kernel {
    MATERN,
    RBF,
    NTK
  }

  private static final long serialVersionUID = 1;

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
      split = ",",
      description = "The kernel's length scale, or one for each dimension. By default, 1.")
  private double @Nullable [] lengthScale;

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

  /** The kernel of a file, or with no kernel named, the matrix that the file holds. */
  Opened open(Path file, ReadOptions options) {
    if ((smoothness != null && kernel != Kernel.MATERN)
        || (lengthScale != null && (kernel == null || kernel == Kernel.NTK))) {
      throw Output.usage(
          "--smoothness goes with --kernel matern, and --length-scale with matern or rbf.");
    }
    if (kernel == null) {
      MatrixFile matrix = MatrixFiles.open(file, options);
      return new Opened(matrix, matrix.notes(), matrix::close);
    }
    TableFile table = MatrixFiles.openTable(file, options);
    if (kernel == Kernel.NTK) {
      return new Opened(Kernels.gram(table), table.notes(), table::close);
    }
    try (table) {
      return over(table.toRows(), table.notes(), table.warnings());
    }
  }

  /** The kernel of some points. */
  Opened over(double[][] points) {
    return over(points, List.of(), List.of());
  }

  private Opened over(double[][] points, List<String> notes, List<Warning> doubts) {
    double[] alpha = Objects.requireNonNullElse(lengthScale, new double[] {1});
    if (kernel == Kernel.NTK) {
      throw Output.usage("--kernel ntk needs a Jacobian in a file.");
    }
    MatrixSource plain =
        kernel == Kernel.RBF
            ? Kernels.rbf(points, alpha)
            : Kernels.matern(points, Objects.requireNonNullElse(smoothness, 1.5), alpha);
    MatrixSource scalar = Kernels.withWarnings(plain, doubts);
    int d = outputs(1);
    return new Opened(
        d == 1
            ? scalar
            : Kernels.coregionalized(scalar, Kernels.wishart(points.length, d, kernelSeed)),
        notes,
        () -> {});
  }

  int outputs(int otherwise) {
    if (outputs != null && outputs < 1) {
      throw Output.usage("--outputs must be at least 1, not " + outputs + ".");
    }
    return outputs == null ? otherwise : outputs;
  }
}
