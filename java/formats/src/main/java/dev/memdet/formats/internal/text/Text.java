package dev.memdet.formats.internal.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.errorprone.annotations.FormatMethod;
import dev.memdet.MemdetException;
import dev.memdet.Remedy;
import dev.memdet.formats.internal.BadFile;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import org.apache.commons.io.input.ReaderInputStream;
import org.jspecify.annotations.Nullable;

/**
 * A text file that can be read from its start any number of times, in whatever encoding it marks.
 */
public record Text(String name, Bytes bytes) {
  /** The longest line, in characters. */
  static final int LONGEST = 32 << 20;

  /** Opens the file's bytes, decompressed. */
  public interface Bytes {
    InputStream open() throws IOException;
  }

  Lines lines() throws IOException {
    return new Lines(new InputStreamReader(utf8(), UTF_8));
  }

  InputStream utf8() throws IOException {
    InputStream in = new BufferedInputStream(bytes.open());
    in.mark(4);
    Charset charset = charset(Arrays.copyOf(in.readNBytes(4), 4));
    in.reset();
    return charset.equals(UTF_8)
        ? in
        : ReaderInputStream.builder()
            .setReader(new InputStreamReader(in, charset))
            .setCharset(UTF_8)
            .get();
  }

  @FormatMethod
  MemdetException error(long line, String format, Object... arguments) {
    return BadFile.because(
        name, "has an error on line %d: %s", line, String.format(Locale.ROOT, format, arguments));
  }

  /** A line without byte-order marks, and with plain spaces for those that group digits. */
  static String cleaned(String line) {
    return line.replace("\ufeff", "")
        .replace("\u001a", "")
        .replace('\u00a0', ' ')
        .replace('\u202f', ' ');
  }

  static boolean isText(int character) {
    return character >= ' ' || character == '\t' || character == '\f' || character == '\u001a';
  }

  MemdetException notText(long line) {
    return BadFile.because(
        name,
        "is in no known format: line %d is not text. If it holds raw entries, give their type"
            + " (%s).",
        line,
        Remedy.RAW_TYPE);
  }

  /**
   * Numbers are ASCII, so UTF-8 serves for every code page, and UTF-16 shows even without its mark.
   */
  private static Charset charset(byte[] start) {
    return switch (HexFormat.of().formatHex(start)) {
      case "fffe0000" -> StandardCharsets.UTF_32LE;
      case "0000feff" -> StandardCharsets.UTF_32BE;
      case String hex when hex.matches("fffe.*|(?!00)..00(?!00)..00") -> StandardCharsets.UTF_16LE;
      case String hex when hex.matches("feff.*|00(?!00)..00(?!00)..") -> StandardCharsets.UTF_16BE;
      default -> StandardCharsets.UTF_8;
    };
  }

  /** The lines that are not blank, whatever ends them. */
  final class Lines implements AutoCloseable {
    private final Reader reader;
    private final Digits digits = new Digits();
    private final char[] buffer = new char[1 << 14];
    private final StringBuilder line = new StringBuilder();
    private int at;
    private int end;
    private char previous;
    private long ended;
    private long number;

    private Lines(Reader reader) {
      this.reader = reader;
    }

    @Nullable String next() throws IOException {
      while (true) {
        line.setLength(0);
        number = ended + 1;
        boolean more = fill();
        String text = cleaned(line.toString());
        if (!text.isBlank() || !more) {
          return text.isBlank() ? null : text;
        }
      }
    }

    long number() {
      return number;
    }

    double number(String field) {
      digits.add(field);
      OptionalDouble value =
          field.contains(",") ? OptionalDouble.empty() : Dialect.PLAIN.value(field);
      return value.orElseThrow(() -> error("'%.40s' is not a number.", field));
    }

    @FormatMethod
    MemdetException error(String format, Object... arguments) {
      return Text.this.error(number, format, arguments);
    }

    /** The next line's fields between blanks, of which there must be so many. */
    List<String> fields(int expected) throws IOException {
      return fields(next(), expected);
    }

    List<String> fields(@Nullable String text, int expected) {
      if (text == null) {
        throw error("the file is truncated before its last entry.");
      }
      List<String> fields = Dialect.PLAIN.split(text);
      if (fields.size() != expected) {
        throw error("it has %d fields, not %d.", fields.size(), expected);
      }
      return fields;
    }

    long integer(String field, long least, long most) {
      long value =
          field.length() <= 18 && Survey.isWhole(field) && !field.contains("-")
              ? Long.parseLong(field)
              : -1;
      if (value < least || value > most) {
        throw error("'%.40s' is not a whole number from %d to %d.", field, least, most);
      }
      return value;
    }

    Digits digits() {
      return digits;
    }

    /** Reads to the end of the line, and says whether anything follows. */
    private boolean fill() throws IOException {
      while (at < end || refill()) {
        char next = buffer[at++];
        boolean secondHalf = next == '\n' && previous == '\r';
        previous = next;
        if (next == '\n' || next == '\r') {
          ended += secondHalf ? 0 : 1;
          return true;
        }
        if (!isText(next)) {
          throw notText(number);
        }
        line.append(next);
      }
      return false;
    }

    private boolean refill() throws IOException {
      if (line.length() > LONGEST) {
        throw error("it is longer than the limit of %d characters.", LONGEST);
      }
      at = 0;
      end = reader.read(buffer);
      return end > 0;
    }

    @Override
    public void close() throws IOException {
      reader.close();
    }
  }
}
