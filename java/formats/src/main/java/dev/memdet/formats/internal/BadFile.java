package dev.memdet.formats.internal;

import com.google.errorprone.annotations.FormatMethod;
import dev.memdet.MemdetException;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.Locale;

/** Builds errors that start with the name of what is wrong. */
public final class BadFile {
  private BadFile() {}

  /** The format continues a sentence whose subject is the file. */
  @FormatMethod
  public static MemdetException because(Object file, String format, Object... arguments) {
    return new MemdetException(
        MemdetException.Kind.INPUT, file + " " + String.format(Locale.ROOT, format, arguments));
  }

  public static MemdetException unreadable(Object file, IOException cause) {
    String problem =
        switch (cause) {
          case NoSuchFileException _ -> " does not exist. Check the path.";
          case AccessDeniedException _ -> " cannot be read: permission is denied.";
          case EOFException _ when cause.getMessage() == null ->
              " is truncated. Copy or save it again.";
          default -> " cannot be read: " + cause.getMessage();
        };
    return new MemdetException(MemdetException.Kind.INPUT, file + problem, cause);
  }
}
