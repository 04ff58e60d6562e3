package dev.memdet.cli;

import dev.memdet.MemdetException;
import java.io.PrintWriter;
import java.nio.file.InvalidPathException;
import java.util.concurrent.CancellationException;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;

/** Why a command failed: its exit code, and a message that names flags as the remedies. */
record Failure(int exitCode, String message, Throwable cause) {
  static final int BUG = 1;
  static final int BAD_INPUT = 2;
  static final int NUMERICAL = 3;
  static final int RESOURCE = 4;
  static final int INTERRUPTED = 130;

  static Failure of(Throwable thrown) {
    return switch (thrown) {
      case MemdetException e -> new Failure(exitCode(e.kind()), e.message(Flags::of), e);
      case InvalidPathException e ->
          new Failure(BAD_INPUT, e.getMessage() + ". Use a UTF-8 locale.", e);
      case CancellationException e -> new Failure(INTERRUPTED, "Stopped.", e);
      case OutOfMemoryError e ->
          new Failure(
              RESOURCE,
              "Java ran out of memory (" + e.getMessage() + "). Free some, or lower --max-mem.",
              e);
      case ParameterException e -> new Failure(BAD_INPUT, String.valueOf(e.getMessage()), e);
      default ->
          new Failure(BUG, "This is a bug in Memdet. Please report it: " + thrown + ".", thrown);
    };
  }

  /** Prints it for people and, if asked, as a last line of JSON. Returns the exit code. */
  int report(PrintWriter err, boolean json) {
    err.println("memdet: " + message);
    if (exitCode == BUG) {
      cause.printStackTrace(err);
    } else if (cause instanceof ParameterException misuse) {
      printUsage(misuse, err);
    }
    if (json) {
      err.print(new Fields().with("error", fields()).toJson());
    }
    return exitCode;
  }

  private Fields fields() {
    Fields fields = new Fields().with("exitCode", exitCode).with("message", message);
    if (cause instanceof MemdetException e) {
      fields.with("remedies", Flags.ofAll(e.remedies()));
      e.row().ifPresent(row -> fields.with("row", row));
      e.column().ifPresent(column -> fields.with("column", column));
      e.bytesNeeded().ifPresent(bytes -> fields.with("bytesNeeded", bytes));
    }
    return fields;
  }

  private static void printUsage(ParameterException misuse, PrintWriter err) {
    CommandLine command = misuse.getCommandLine();
    if (command.getParent() == null) {
      command.usage(err);
    } else {
      CommandLine.UnmatchedArgumentException.printSuggestions(misuse, err);
      err.println("See '" + command.getCommandSpec().qualifiedName() + " --help'.");
    }
  }

  private static int exitCode(MemdetException.Kind kind) {
    return switch (kind) {
      case INPUT -> BAD_INPUT;
      case NUMERICAL -> NUMERICAL;
      case RESOURCE -> RESOURCE;
    };
  }
}
