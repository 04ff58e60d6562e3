package dev.memdet.cli;

import dev.memdet.Factor;
import dev.memdet.LogDet;
import dev.memdet.MatrixSource;
import dev.memdet.Memdet;
import dev.memdet.Options;
import dev.memdet.Verification;
import dev.memdet.formats.MatrixFiles;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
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

  /** What computes the result, unless this process does. */
  private final @Nullable BiFunction<Opener, Options, LogDet> cluster;

  private record Answer(LogDet result, Optional<Verification> check) {}

  LogdetCommand(Output output) {
    this(output, null);
  }

  LogdetCommand(Output output, @Nullable BiFunction<Opener, Options, LogDet> cluster) {
    this.output = output;
    this.cluster = cluster;
  }

  /**
   * The command for the commonest arguments, which follow its name. Setting up the parser would
   * take half of a small job's time. Anything else, and any mistake, is left to it.
   */
  static Optional<LogdetCommand> ofPlain(PrintWriter out, PrintWriter err, List<String> args) {
    if (args.isEmpty() || args.getFirst().startsWith("-")) {
      return Optional.empty();
    }
    LogdetCommand command = new LogdetCommand(new Output(out, err, args.contains("--json")));
    Set<String> seen = new HashSet<>();
    try {
      command.file = Path.of(args.getFirst());
      for (Iterator<String> rest = args.listIterator(1); rest.hasNext(); ) {
        String word = rest.next();
        String[] flag = word.split("=", 2);
        if (!seen.add(flag[0])) {
          return Optional.empty();
        }
        if (!word.equals("--json")) {
          command.run.set(flag[0], flag.length > 1 ? flag[1] : rest.next());
        }
      }
    } catch (RuntimeException e) {
      return Optional.empty();
    }
    return Optional.of(command);
  }

  @Override
  public void run() {
    Output.requireWritable(minors, file);
    Output.requireWritable(pivots, file, minors);
    Output.requireWritable(permutation, file, minors, pivots);
    Options options = run.options();
    Answer answer = cluster == null ? here(options) : on(cluster, options);
    LogDet result = answer.result();
    Optional<Verification> check = answer.check();
    check.ifPresent(LogdetReport::requirePassed);

    List<String> warnings = new ArrayList<>(output.warn(result.warnings()));
    if (minors != null
        && !Arrays.equals(result.permutation(), IntStream.range(0, result.order()).toArray())) {
      warnings.add(
          "Pivoting reordered the matrix, so the minors are those of the permuted matrix (see"
              + " --permutation and --no-pivoting).");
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

  private Answer here(Options options) {
    try (Opened opened = input.open(file, options)) {
      MatrixSource matrix = opened.matrix();
      if (!verify) {
        return new Answer(
            output.withProgress(matrix, options, shown -> Memdet.logDet(matrix, shown)),
            Optional.empty());
      }
      try (Factor factor =
          output.withProgress(matrix, options, shown -> Memdet.factor(matrix, shown))) {
        return new Answer(factor.logDet(), check(factor, opened));
      }
    }
  }

  private Answer on(BiFunction<Opener, Options, LogDet> elsewhere, Options options) {
    LogDet result = elsewhere.apply(input.opener(file), options);
    if (!verify) {
      return new Answer(result, Optional.empty());
    }
    try (Opened opened = input.open(file, options);
        Factor factor = Memdet.openFactor(options.checkpoint().orElseThrow(), options)) {
      return new Answer(result, check(factor, opened));
    }
  }

  private static Optional<Verification> check(Factor factor, Opened opened) {
    return factor.logDet().sign() == 0
        ? Optional.empty()
        : Optional.of(factor.verify(opened.matrix()));
  }
}
