package dev.memdet.cli;

import dev.memdet.Factor;
import dev.memdet.LogDet;
import dev.memdet.MatrixSource;
import dev.memdet.Memdet;
import dev.memdet.MemdetException;
import dev.memdet.Options;
import dev.memdet.Verification;
import dev.memdet.formats.MatrixFiles;
import dev.memdet.formats.ReadOptions;
import dev.memdet.formats.TableFile;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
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

  @Mixin private ResourceFlags resources = new ResourceFlags();
  @Mixin private InputFlags input = new InputFlags();
  @Mixin private final Output output;
  private final List<String> warnings = new ArrayList<>();

  SolveCommand(Output output) {
    this.output = output;
  }

  static void remember(Path directory, Path matrix) {
    Output.save(
        directory.resolve(SOURCE),
        matrix.toAbsolutePath().toString().getBytes(StandardCharsets.UTF_8));
  }

  @Override
  public void run() {
    Output.requireWritable(out, rightHandSides, matrix, remembered());
    Options options = resources.applyTo(Options.defaults());
    long budget = options.maxMemory().orElseGet(() -> Memdet.environment().defaultBudgetBytes());
    ReadOptions reading =
        dataset == null
            ? input.textOptions(options)
            : input.textOptions(options).withDataset(dataset);
    try (TableFile given = MatrixFiles.openTable(rightHandSides, reading);
        Factor factor =
            Memdet.openFactor(directory, options.withMaxMemory(Math.max(1, budget / 2)));
        Opened opened = openMatrix(options, factor.logDet().order())) {
      warnings.addAll(output.warn(factor.logDet().warnings()));
      Optional<MatrixSource> source = Optional.ofNullable(opened).map(Opened::matrix);
      Optional<Verification> check = verify ? source.map(factor::verify) : Optional.empty();
      check.ifPresent(LogdetReport::requirePassed);
      long room =
          budget / 2 - given.residentBytes() - source.map(MatrixSource::residentBytes).orElse(0L);
      Solutions solutions = new Solutions(factor, given, source, room);
      if (out != null) {
        MatrixFiles.write(out, solutions);
      }
      Fields fields =
          LogdetReport.with(report(factor.logDet(), solutions, source.isPresent()), check);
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
            .with("sign", determinant.sign())
            .with("quadraticForms", forms);
    if (determinant.inertia().filter(inertia -> inertia.positive() == m).isPresent()) {
      fields.with(
          "logMarginalLikelihoods",
          forms.stream()
              .map(form -> -(form + determinant.logAbsDet() + m * Math.log(2 * Math.PI)) / 2)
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
    Path file = matrix != null ? matrix : remembered();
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

  private @Nullable Path remembered() {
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
