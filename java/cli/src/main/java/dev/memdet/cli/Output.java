package dev.memdet.cli;

import dev.memdet.MatrixSource;
import dev.memdet.Memdet;
import dev.memdet.MemdetException;
import dev.memdet.Options;
import dev.memdet.Plan;
import dev.memdet.ProgressListener;
import dev.memdet.Warning;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** Where a command's words go: the result to standard output, and all else to standard error. */
final class Output {
  /** Timing this machine for a plan takes about a tenth as long as so many operations. */
  private static final double FLOPS_WORTH_TIMING = 2e11;

  private final PrintWriter out;
  private final PrintWriter err;
  private final Set<Warning> shown = new LinkedHashSet<>();

  private final List<String> reading = new ArrayList<>();

  @Option(names = "--json", description = "Print the result as one JSON object.")
  private boolean json;

  @CommandLine.Spec(CommandLine.Spec.Target.MIXEE)
  private CommandLine.Model.@Nullable CommandSpec command;

  Output(PrintWriter out, PrintWriter err, boolean json) {
    this.out = out;
    this.err = err;
    this.json = json;
  }

  void result(Supplier<Fields> asJson, Supplier<Fields> forPeople) {
    text(
        asJson,
        () ->
            (reading.isEmpty()
                    ? forPeople.get()
                    : forPeople.get().with("reading", String.join("; ", reading)))
                .toLines());
  }

  /** Keeps for the result what the reader took the input to mean, and prints its doubts at once. */
  Opened noting(Opened input) {
    reading.addAll(input.notes());
    warn(input.matrix().warnings());
    return input;
  }

  /** The words of all the warnings so far, with these among them. */
  List<String> allWarnings(List<Warning> more) {
    warn(more);
    return warn(List.copyOf(shown));
  }

  /**
   * Warns of each of some flags that was given, though what was asked for takes no notice of it.
   */
  void ignore(Stream<String> flags, String asked) {
    CommandLine.ParseResult given = Objects.requireNonNull(command).commandLine().getParseResult();
    warn(
        flags
            .filter(given::hasMatchedOption)
            .map(flag ->
                new Warning(
                    Warning.Kind.IGNORED_SETTING, flag + " has no effect with " + asked + "."))
            .toList());
  }

  void text(Supplier<Fields> asJson, Supplier<String> forPeople) {
    out.print(json ? withDetails(asJson.get()).toJson() : forPeople.get());
    out.flush();
  }

  void note(String message) {
    err.println(message);
  }

  /** Prints those of the warnings that are new, and returns the words of all. */
  List<String> warn(List<Warning> warnings) {
    for (Warning warning : warnings) {
      if (shown.add(warning)) {
        note("warning: " + warning.message(Flags::of));
      }
    }
    return warnings.stream().map(warning -> warning.message(Flags::of)).toList();
  }

  /**
   * Runs some work, and prints its early warnings at once. It has a progress bar if the launcher
   * found standard error to be a terminal.
   */
  <T> T withProgress(Function<ProgressListener, T> work) {
    return follow(OptionalDouble.empty(), work);
  }

  /** The same for a factorization, whose time left starts from what its plan expects. */
  <T> T withProgress(MatrixSource matrix, Options options, Function<Options, T> work) {
    OptionalDouble planned =
        isTerminal() ? plannedSeconds(matrix, options) : OptionalDouble.empty();
    return follow(planned, listener -> work.apply(options.withProgress(listener)));
  }

  private <T> T follow(OptionalDouble plannedSeconds, Function<ProgressListener, T> work) {
    boolean terminal = isTerminal();
    try (ProgressBar bar = new ProgressBar(err, System::nanoTime, plannedSeconds)) {
      return work.apply(
          new ProgressListener() {
            @Override
            public void onProgress(double fraction) {
              if (terminal) {
                bar.show(fraction);
              }
            }

            @Override
            public void onWarning(Warning warning) {
              bar.wipe();
              warn(List.of(warning));
            }
          });
    }
  }

  private static boolean isTerminal() {
    return Boolean.getBoolean("memdet.terminal");
  }

  private static OptionalDouble plannedSeconds(MatrixSource matrix, Options options) {
    try {
      Plan plan = Memdet.plan(matrix, options);
      return plan.flops() < FLOPS_WORTH_TIMING
          ? OptionalDouble.empty()
          : OptionalDouble.of(Memdet.environment().expectedSeconds(plan));
    } catch (MemdetException e) {
      // The run itself reports this, unless it resumes under an earlier plan.
      return OptionalDouble.empty();
    }
  }

  private Fields withDetails(Fields result) {
    if (!reading.isEmpty()) {
      result.with("reading", reading);
    }
    return result.has("warnings")
        ? result.with("warningDetails", shown.stream().map(Output::details).toList())
        : result;
  }

  private static Fields details(Warning warning) {
    return new Fields()
        .with("kind", warning.kind())
        .with("message", warning.message(Flags::of))
        .with("remedies", Flags.ofAll(warning.remedies()));
  }

  /** Refuses, before any work is done, a file that could not be written or that is an input. */
  static void requireWritable(@Nullable Path file, @Nullable Path... inputs) {
    if (file == null) {
      return;
    }
    Path directory = file.toAbsolutePath().getParent();
    if (directory == null
        || !Files.isDirectory(directory)
        || !Files.isWritable(directory)
        || Files.isDirectory(file)) {
      throw usage(
          "Cannot write " + file + ". Name a file in a directory that exists and is writable.");
    }
    for (Path input : inputs) {
      if (input != null && isSameFile(file, input)) {
        throw usage(file + " is an input, and would be overwritten. Name another file.");
      }
    }
  }

  /** A failure leaves no file, or the one that was there. */
  static void save(Path file, byte[] contents) {
    Path draft =
        file.resolveSibling(
            "."
                + file.getFileName()
                + "."
                + Long.toHexString(ThreadLocalRandom.current().nextLong()));
    try {
      if (Files.exists(file) && !Files.isRegularFile(file)) {
        Files.write(file, contents);
      } else {
        Files.move(
            Files.write(draft, contents),
            Files.exists(file) ? file.toRealPath() : file,
            StandardCopyOption.REPLACE_EXISTING);
      }
    } catch (IOException e) {
      draft.toFile().delete();
      throw new MemdetException(
          MemdetException.Kind.RESOURCE,
          "Cannot write " + file + ": " + e.getMessage() + ". Check the free space.",
          e);
    }
  }

  static MemdetException usage(String message) {
    return new MemdetException(MemdetException.Kind.INPUT, message);
  }

  private static boolean isSameFile(Path one, Path other) {
    try {
      return Files.isSameFile(one, other);
    } catch (IOException e) {
      return one.toAbsolutePath().normalize().equals(other.toAbsolutePath().normalize());
    }
  }
}
