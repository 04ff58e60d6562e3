package dev.memdet.cli;

import dev.memdet.Factor;
import dev.memdet.Kernels;
import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.formats.MatrixFile;
import dev.memdet.formats.MatrixFiles;
import dev.memdet.formats.ReadOptions;
import dev.memdet.formats.TableFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of logdet that ask for more than the determinant, and so need the factor kept. */
final class FactorFlags {
  @Option(
      names = "--verify",
      description = "Check the factor against the input, and estimate its condition number.")
  private boolean verify;

  @Option(
      names = "--design",
      paramLabel = "X",
      description =
          "Give ln |det A| + ln |det X'A^-1 X| for the columns of this file, as a restricted"
              + " likelihood needs.")
  private @Nullable Path design;

  @Option(
      names = "--derivative",
      paramLabel = "D",
      arity = "1..*",
      description =
          "Give tr(A^-1 D) for the matrix in each of these files. With a kernel of points, the word"
              + " length-scale stands for its derivatives by those.")
  private List<String> derivatives = new ArrayList<>();

  boolean needFactor() {
    return verify || design != null || !derivatives.isEmpty();
  }

  /** Fails for a file that will not do, before the matrix is factored. */
  void check(MatrixSource matrix, ReadOptions reading) {
    columnsOfDesign(matrix, reading);
    withDerivatives(matrix, reading, _ -> new double[0]);
  }

  /** The fields that the flags ask for. */
  Fields evaluate(
      Factor factor, MatrixSource matrix, Options options, ReadOptions reading, Output output) {
    Fields fields = new Fields();
    if (verify && factor.logDet().sign() != 0) {
      LogdetReport.addCheck(fields, factor.verify(matrix));
    }
    if (design != null) {
      fields.with("logGeneralizedDet", factor.logGeneralizedDet(columnsOfDesign(matrix, reading)));
    }
    if (!derivatives.isEmpty()) {
      double[] traces =
          withDerivatives(
              matrix,
              reading,
              all -> {
                all.forEach(one -> output.warn(one.warnings()));
                double[] values = factor.derivatives(all);
                // A kernel's own derivatives are scaled with it.
                Arrays.setAll(
                    values,
                    k ->
                        all.get(k) instanceof MatrixFile ? values[k] : options.scale() * values[k]);
                return values;
              });
      fields.with("derivatives", Arrays.stream(traces).boxed().toList());
    }
    return fields;
  }

  private double[][] columnsOfDesign(MatrixSource matrix, ReadOptions reading) {
    return design == null ? new double[0][] : columns(design, matrix.order(), reading);
  }

  static double[][] columns(Path file, int order, ReadOptions reading) {
    try (TableFile table = MatrixFiles.openTable(file, reading)) {
      if (table.rows() != order) {
        throw Output.usage(
            file + " has " + table.rows() + " rows, but the matrix has order " + order + ".");
      }
      double[][] rows = table.toRows();
      return IntStream.range(0, table.columns())
          .mapToObj(j -> Stream.of(rows).mapToDouble(row -> row[j]).toArray())
          .toArray(double[][]::new);
    }
  }

  private double[] withDerivatives(
      MatrixSource matrix, ReadOptions reading, Function<List<MatrixSource>, double[]> work) {
    List<MatrixSource> all = new ArrayList<>();
    try {
      for (String name : derivatives) {
        all.addAll(
            name.equals("length-scale")
                ? Kernels.lengthScaleDerivatives(matrix)
                : List.of(MatrixFiles.open(Path.of(name), reading)));
        if (all.getLast().order() != matrix.order()) {
          throw Output.usage(
              name
                  + " has order "
                  + all.getLast().order()
                  + ", but the matrix has order "
                  + matrix.order()
                  + ".");
        }
      }
      return work.apply(all);
    } finally {
      all.stream().filter(MatrixFile.class::isInstance).forEach(one -> ((MatrixFile) one).close());
    }
  }
}
