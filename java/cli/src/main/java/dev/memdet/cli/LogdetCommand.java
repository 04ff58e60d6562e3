package dev.memdet.cli;

import dev.memdet.Factor;
import dev.memdet.LogDet;
import dev.memdet.MatrixSource;
import dev.memdet.Memdet;
import dev.memdet.Options;
import dev.memdet.PseudoLogDet;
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
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Compute the sign and ln |det| of a matrix exactly, within a memory budget.")
final class LogdetCommand implements Runnable {
  @Parameters(paramLabel = "FILE", description = "The matrix, or - for standard input.")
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
      names = "--pseudo",
      description =
          "Give the rank and the product of the nonzero eigenvalues of a positive semidefinite"
              + " matrix.")
  private boolean pseudo;

  @Option(
      names = "--rank-threshold",
      paramLabel = "T",
      description =
          "With --pseudo: eigenvalues up to T times the largest count as zero. By default, those"
              + " that rounding could have made.")
  private @Nullable Double threshold;

  @Mixin private FactorFlags extras = new FactorFlags();

  @Mixin private final Output output;

  /** What computes the result, unless this process does. */
  private final @Nullable BiFunction<Opener, Options, LogDet> cluster;

  private record Answer(LogDet result, Fields extras) {}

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
    if (pseudo || threshold != null) {
      pseudo(options);
      return;
    }
    Answer answer = cluster == null ? here(options) : on(cluster, options);
    LogDet result = answer.result();
    if (result.report().resumedFraction() > 0) {
      output.note(
          "memdet: Resumed from "
              + options.checkpoint().orElseThrow()
              + ", where "
              + (int) (100 * result.report().resumedFraction())
              + "% of the work was done.");
    }
    List<String> warnings = new ArrayList<>(output.allWarnings(result.warnings()));
    if (minors != null
        && !Arrays.equals(result.permutation(), IntStream.range(0, result.order()).toArray())) {
      warnings.add(
          "Pivoting reordered the matrix, so the minors are those of the permuted matrix (see"
              + " --permutation and --no-pivoting).");
      output.note("warning: " + warnings.getLast());
    }
    // The result goes out first, so that a full disk cannot lose it.
    output.result(
        () -> LogdetReport.json(result, warnings).with(answer.extras()),
        () -> LogdetReport.lines(result).with(answer.extras()));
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
    try (Opened opened = output.noting(input.open(file, options))) {
      MatrixSource matrix = opened.matrix();
      if (!extras.needFactor()) {
        return new Answer(
            output.withProgress(matrix, options, shown -> Memdet.logDet(matrix, shown)),
            new Fields());
      }
      extras.check(matrix, input.textOptions(options));
      return output.withProgress(
          matrix,
          options,
          shown -> {
            try (Factor factor = Memdet.factor(matrix, shown)) {
              return new Answer(
                  factor.logDet(),
                  extras.evaluate(factor, matrix, options, input.textOptions(options), output));
            }
          });
    }
  }

  private Answer on(BiFunction<Opener, Options, LogDet> elsewhere, Options options) {
    LogDet result = elsewhere.apply(input.opener(file), options);
    if (!extras.needFactor()) {
      return new Answer(result, new Fields());
    }
    try (Opened opened = input.open(file, options);
        Factor factor = Memdet.openFactor(options.checkpoint().orElseThrow(), options)) {
      return new Answer(
          result,
          extras.evaluate(factor, opened.matrix(), options, input.textOptions(options), output));
    }
  }

  private void pseudo(Options options) {
    if (!pseudo
        || cluster != null
        || extras.needFactor()
        || minors != null
        || pivots != null
        || permutation != null) {
      throw Output.usage(
          pseudo
              ? "--pseudo runs on one machine and keeps no factor, so it goes with none of"
                  + " --verify, --design, --derivative, --minors, --pivots and --permutation."
              : "--rank-threshold goes with --pseudo.");
    }
    output.ignore(
        Stream.of("--num-blocks", "--schedule", "--precision", "--no-pivoting"), "--pseudo");
    long start = System.nanoTime();
    try (Opened opened = output.noting(input.open(file, options))) {
      MatrixSource matrix = opened.matrix();
      PseudoLogDet result =
          output.withProgress(bar ->
              threshold == null
                  ? Memdet.pseudoLogDet(matrix, options.withProgress(bar))
                  : Memdet.pseudoLogDet(matrix, options.withProgress(bar), threshold));
      List<String> warnings = output.allWarnings(result.warnings());
      double seconds = (System.nanoTime() - start) / 1e9;
      Fields fields =
          new Fields()
              .with("logabsdet", result.logAbsDet())
              .with("sign", 1)
              .with("order", matrix.order())
              .with("rank", result.rank())
              .with("rankThreshold", result.threshold());
      output.result(
          () -> fields.with("seconds", seconds).with("warnings", warnings),
          () -> fields.with("time", Sizes.duration(seconds)));
    }
  }
}
