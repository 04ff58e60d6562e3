package dev.memdet.formats.internal.text;

import com.google.errorprone.annotations.FormatMethod;
import dev.memdet.MemdetException;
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
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A text file that can be read from its start any number of times, in whatever encoding it marks.
 */
public record Text(String name, Bytes bytes) {
  /** The longest line, in characters. */
  private static final int LONGEST = 32 << 20;

  /** Opens the file's bytes, decompressed. */
  public interface Bytes {
    InputStream open() throws IOException;
  }

  Lines lines() throws IOException {
    InputStream in = new BufferedInputStream(bytes.open());
    in.mark(4);
    byte[] start = Arrays.copyOf(in.readNBytes(4), 4);
    in.reset();
    return new Lines(new InputStreamReader(in, charset(start)));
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
        String text = line.toString();
        if (!text.isBlank() || !more) {
          return text.isBlank() ? null : text;
        }
      }
    }

    long number() {
      return number;
    }

    @FormatMethod
    MemdetException error(String format, Object... arguments) {
      return BadFile.because(
          name,
          "has an error on line %d: %s",
          number,
          String.format(Locale.ROOT, format, arguments));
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
        if (next < ' ' && next != '\t' && next != '\f' && next != '\u001a') {
          throw BadFile.because(
              name,
              "is in no known format: line %d is not text. If it holds raw entries, give their type"
                  + " (--dtype).",
              number);
        }
        if (next != '\ufeff' && next != '\u001a') {
          line.append(next == '\u00a0' || next == '\u202f' ? ' ' : next);
        }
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
