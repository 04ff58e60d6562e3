package dev.memdet.cli;

import dev.memdet.MemdetException;
import dev.memdet.ProgressListener;
import dev.memdet.Warning;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where a command's words go: the result to standard output, and all else to standard error. */
final class Output {
  private final PrintWriter out;
  private final PrintWriter err;

  @Option(names = "--json", description = "Print one JSON object.")
  private boolean json;

  Output(PrintWriter out, PrintWriter err, boolean json) {
    this.out = out;
    this.err = err;
    this.json = json;
  }

  void result(Supplier<Fields> asJson, Supplier<Fields> forPeople) {
    text(asJson, () -> forPeople.get().toLines());
  }

  void text(Supplier<Fields> asJson, Supplier<String> forPeople) {
    out.print(json ? asJson.get().toJson() : forPeople.get());
    out.flush();
  }

  void note(String message) {
    err.println(message);
  }

  /** Prints warnings, and returns their words. */
  List<String> warn(List<Warning> warnings) {
    List<String> messages = warnings.stream().map(warning -> warning.message(Flags::of)).toList();
    messages.forEach(message -> note("warning: " + message));
    return messages;
  }

  /** Runs some work, under a progress bar if the launcher found standard error to be a terminal. */
  <T> T withProgress(Function<ProgressListener, T> work) {
    if (!Boolean.getBoolean("memdet.terminal")) {
      return work.apply(_ -> {});
    }
    try (ProgressBar bar = new ProgressBar(err, System::nanoTime)) {
      return work.apply(bar);
    }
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

  static void save(Path file, byte[] contents) {
    try {
      Files.write(file, contents);
    } catch (IOException e) {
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
      return false;
    }
  }
}
