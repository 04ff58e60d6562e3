package dev.memdet.internal.host;

import com.google.errorprone.annotations.FormatMethod;
import dev.memdet.MemdetException;
import dev.memdet.MemdetException.Kind;
import dev.memdet.Warning;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.Locale;
import java.util.concurrent.CancellationException;

/**
 * Builds the library's exceptions and warnings, with numbers written the same way in every locale.
 */
public final class Failures {
  private Failures() {}

  @FormatMethod
  public static MemdetException input(String format, Object... arguments) {
    return of(Kind.INPUT, format, arguments);
  }

  @FormatMethod
  public static MemdetException numerical(String format, Object... arguments) {
    return of(Kind.NUMERICAL, format, arguments);
  }

  @FormatMethod
  public static MemdetException resource(String format, Object... arguments) {
    return of(Kind.RESOURCE, format, arguments);
  }

  @FormatMethod
  public static Warning warning(Warning.Kind kind, String format, Object... arguments) {
    return new Warning(kind, String.format(Locale.ROOT, format, arguments));
  }

  /** Writes a size for a message, rounded up so that a budget of that size is enough. */
  public static String size(long bytes) {
    String[] units = {"kB", "MB", "GB", "TB", "PB", "EB"};
    int unit = -1;
    double value = (double) bytes;
    for (; value >= 1000; value /= 1000) {
      unit++;
    }
    return unit < 0
        ? bytes + " B"
        : String.format(Locale.ROOT, "%.1f %s", Math.ceil(value * 10 - 1e-9) / 10, units[unit]);
  }

  /** The first throwable among the arguments becomes the cause, and prints as its message. */
  private static MemdetException of(Kind kind, String format, Object[] arguments) {
    Throwable cause = null;
    Object[] printed = arguments.clone();
    for (int i = 0; i < printed.length && cause == null; i++) {
      if (printed[i] instanceof Throwable thrown) {
        cause = thrown;
        printed[i] = describe(thrown);
      }
    }
    return new MemdetException(kind, String.format(Locale.ROOT, format, printed), cause);
  }

  private static String describe(Throwable thrown) {
    return switch (thrown) {
      case NoSuchFileException e -> e.getFile() + " does not exist";
      case AccessDeniedException e -> "no permission for " + e.getFile();
      default -> thrown.getMessage() == null ? thrown.toString() : thrown.getMessage();
    };
  }

  public static CancellationException cancelled() {
    return new CancellationException("The run was cancelled.");
  }
}
