package dev.memdet.cli;

import dev.memdet.Factor;
import dev.memdet.LogDet;
import dev.memdet.MatrixSource;
import dev.memdet.Memdet;
import dev.memdet.MemdetException;
import dev.memdet.Options;
import dev.memdet.formats.MatrixFiles;
import dev.memdet.formats.ReadOptions;
import dev.memdet.formats.TableFile;
import dev.memdet.internal.bridge.Bridge;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Solve with the factor in a finished checkpoint directory.")
final class SolveCommand implements Runnable {
  /** The file in a checkpoint directory that holds the path of its matrix. */
  private static final String SOURCE = "memdet.source";

  @Parameters(
      index = "0",
      paramLabel = "DIR",
      description = "The directory of logdet --checkpoint.")
  private Path directory = Path.of("");

  @Parameters(
      index = "1",
      paramLabel = "RHS",
      description = "A vector, or a matrix whose columns are right-hand sides.")
  private Path rightHandSides = Path.of("");

  @Option(names = "--out", paramLabel = "OUT.npy", description = "Save the solutions, as columns.")
  private @Nullable Path out;

  @Option(
      names = "--rhs-dataset",
      paramLabel = "NAME",
      description = "The array to take from RHS, if it has several.")
  private @Nullable String dataset;

  @Option(
      names = "--matrix",
      paramLabel = "FILE",
      description = "The input, for the residual. By default, the file that logdet was given.")
  private @Nullable Path matrix;

  @Option(
      names = "--verify",
      description = "Check the factor against the input, and estimate its condition number.")
  private boolean verify;

  @Option(
      names = "--apply",
      paramLabel = "solve|transposed|whiten|colour",
      description =
          "What to make of each column b: A^-1 b (the default), A^-T b, or with A = LL', L^-1 b or"
              + " L b.")
  private Solutions.Kind kind = Solutions.Kind.SOLVE;

  @Option(
      names = "--design",
      paramLabel = "X",
      description =
          "Also give the restricted likelihood of each column, with a mean in the span of this"
              + " file's columns.")
  private @Nullable Path design;

  @Mixin private ResourceFlags resources = new ResourceFlags();
  @Mixin private InputFlags input = new InputFlags();
  @Mixin private final Output output;
  private final List<String> warnings = new ArrayList<>();

  SolveCommand(Output output) {
    this.output = output;
  }

  /** A pipe cannot be read again, so it is not remembered. */
  static void remember(Path directory, Path matrix) {
    if (!Files.isRegularFile(matrix) && !Files.isDirectory(matrix)) {
      return;
    }
    Output.save(
        directory.resolve(SOURCE),
        matrix.toAbsolutePath().toString().getBytes(StandardCharsets.UTF_8));
  }

  @Override
  public void run() {
    Output.requireWritable(out, rightHandSides, matrix, remembered(directory));
    Options options = resources.applyTo(Options.defaults());
    long budget = options.maxMemory().orElseGet(() -> Memdet.environment().defaultBudgetBytes());
    ReadOptions reading =
        dataset == null
            ? input.textOptions(options)
            : input.textOptions(options).withDataset(dataset);
    try (TableFile given = MatrixFiles.openTable(rightHandSides, reading);
        Factor factor =
            Memdet.openFactor(directory, options.withMaxMemory(Math.max(1, budget / 2)));
        Opened opened =
            kind == Solutions.Kind.SOLVE || verify
                ? openMatrix(options, factor.logDet().order())
                : null) {
      warnings.addAll(output.warn(given.warnings()));
      warnings.addAll(output.warn(factor.logDet().warnings()));
      Optional<MatrixSource> source = Optional.ofNullable(opened).map(Opened::matrix);
      Fields check = new Fields();
      if (verify) {
        LogdetReport.addCheck(check, factor.verify(source.orElseThrow()));
      }
      long room =
          budget / 2 - given.residentBytes() - source.map(MatrixSource::residentBytes).orElse(0L);
      Solutions solutions =
          new Solutions(
              factor, kind, given, source.filter(_ -> kind == Solutions.Kind.SOLVE), room);
      if (out != null) {
        MatrixFiles.write(out, solutions);
      }
      Fields fields =
          report(factor.logDet(), solutions, source.isPresent() && kind == Solutions.Kind.SOLVE)
              .with(check);
      if (design != null) {
        double[][] columns = FactorFlags.columns(design, given.rows(), input.textOptions(options));
        fields.with("logGeneralizedDet", factor.logGeneralizedDet(columns));
        fields.with(
            "restrictedLogLikelihoods",
            Stream.of(Solutions.load(given, 0, given.columns()))
                .map(y -> factor.restrictedLogLikelihood(columns, y))
                .toList());
      }
      output.result(() -> fields.with("warnings", warnings), () -> fields);
    } catch (IOException e) {
      throw new MemdetException(
          MemdetException.Kind.INPUT, "Cannot read the right-hand sides: " + e.getMessage(), e);
    }
  }

  private Fields report(LogDet determinant, Solutions solutions, boolean measured)
      throws IOException {
    List<Double> forms = solutions.quadraticForms();
    int m = determinant.order();
    Fields fields =
        new Fields()
            .with("order", m)
            .with("logabsdet", determinant.logAbsDet())
            .with("sign", determinant.sign());
    if (kind != Solutions.Kind.COLOUR) {
      fields.with("quadraticForms", forms);
    }
    if (kind != Solutions.Kind.COLOUR && Bridge.logMarginalLikelihood(determinant, 0).isPresent()) {
      fields.with(
          "logMarginalLikelihoods",
          forms.stream()
              .map(form -> Bridge.logMarginalLikelihood(determinant, form).orElseThrow())
              .toList());
    }
    if (measured && !(solutions.residual() < 0.01)) {
      warn(
          "The residual is large. The matrix is ill-conditioned, or is not the one that was"
              + " factored.");
    }
    return measured ? fields.with("residual", solutions.residual()) : fields;
  }

  /**
   * The matrix is needed only for the residual, so one that was merely remembered may be missing.
   */
  private @Nullable Opened openMatrix(Options options, int order) {
    Path file = matrix != null ? matrix : remembered(directory);
    try {
      if (file == null) {
        throw Output.usage("The directory does not say where its matrix is.");
      }
      Opened opened = input.open(file, options);
      if (opened.matrix().order() != order) {
        opened.close();
        throw Output.usage(file + " does not give a matrix of order " + order + ".");
      }
      return opened;
    } catch (MemdetException e) {
      if (matrix != null || verify) {
        throw e;
      }
      warn(
          "There is no residual. "
              + e.getMessage()
              + " Name the matrix (--matrix), with the flags that logdet read it with.");
      return null;
    }
  }

  static @Nullable Path remembered(Path directory) {
    try {
      return Path.of(Files.readString(directory.resolve(SOURCE)));
    } catch (IOException e) {
      return null;
    }
  }

  private void warn(String message) {
    warnings.add(message);
    output.note("warning: " + message);
  }
}
