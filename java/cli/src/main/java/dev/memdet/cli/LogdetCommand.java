package dev.memdet.cli;

import dev.memdet.Factor;
import dev.memdet.LogDet;
import dev.memdet.Memdet;
import dev.memdet.Options;
import dev.memdet.Verification;
import dev.memdet.formats.MatrixFiles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Compute the sign and ln |det| of a matrix exactly, within a memory budget.")
final class LogdetCommand implements Runnable {
  @Parameters(paramLabel = "FILE", description = "The matrix.")
  private Path file = Path.of("");

  @Mixin private RunFlags run = new RunFlags();
  @Mixin private InputFlags input = new InputFlags();

  @Option(
      names = "--minors",
      paramLabel = "OUT.npy",
      description = "Save ln |det| of every leading submatrix, in pivot order.")
  private @Nullable Path minors;

  @Option(names = "--pivots", paramLabel = "OUT.npy", description = "Save the pivots.")
  private @Nullable Path pivots;

  @Option(
      names = "--permutation",
      paramLabel = "OUT.npy",
      description = "Save the input row of each pivot, counting from 0.")
  private @Nullable Path permutation;

  @Option(
      names = "--verify",
      description = "Check the factor against the input, and estimate its condition number.")
  private boolean verify;

  @Mixin private final Output output;

  LogdetCommand(Output output) {
    this.output = output;
  }

  /** The command as it is when given nothing but a file. */
  static LogdetCommand of(Path file, Output output) {
    LogdetCommand command = new LogdetCommand(output);
    command.file = file;
    return command;
  }

  @Override
  public void run() {
    Output.requireWritable(minors, file);
    Output.requireWritable(pivots, file, minors);
    Output.requireWritable(permutation, file, minors, pivots);
    Options options = run.options();
    LogDet result;
    Optional<Verification> check;
    try (InputFlags.Input opened = input.open(file, options)) {
      if (verify) {
        try (Factor factor =
            output.withProgress(
                progress -> Memdet.factor(opened.matrix(), options.withProgress(progress)))) {
          result = factor.logDet();
          check =
              result.sign() == 0 ? Optional.empty() : Optional.of(factor.verify(opened.matrix()));
        }
      } else {
        result =
            output.withProgress(
                progress -> Memdet.logDet(opened.matrix(), options.withProgress(progress)));
        check = Optional.empty();
      }
    }
    check.ifPresent(LogdetReport::requirePassed);

    List<String> warnings = new ArrayList<>(output.warn(result.warnings()));
    if (minors != null
        && !Arrays.equals(result.permutation(), IntStream.range(0, result.order()).toArray())) {
      warnings.add(
          "Pivoting reordered the matrix, so the minors are those of the permuted matrix (see --permutation and --no-pivoting).");
      output.note("warning: " + warnings.getLast());
    }
    // The result goes out first, so that a full disk cannot lose it.
    output.result(
        () -> LogdetReport.with(LogdetReport.json(result, warnings), check),
        () -> LogdetReport.with(LogdetReport.lines(result), check));
    options.checkpoint().ifPresent(directory -> SolveCommand.remember(directory, file));
    if (minors != null) {
      MatrixFiles.write(minors, result.leadingLogAbsDets());
    }
    if (pivots != null) {
      MatrixFiles.write(pivots, result.pivots());
    }
    if (permutation != null) {
      MatrixFiles.write(permutation, result.permutation());
    }
  }
}
