package dev.memdet.formats.internal.text;

import dev.memdet.Layout;
import dev.memdet.formats.ReadOptions;
import dev.memdet.formats.internal.BadFile;
import dev.memdet.formats.internal.array.Conversion;
import dev.memdet.formats.internal.array.StoredArray;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Locale;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Converts a Matrix Market file into scratch. Repeated coordinates add up, as they do in SciPy. */
public final class MatrixMarket {
  private static final String BANNER = "%%matrixmarket";

  private final Text.Lines lines;
  private final Deque<String> fields = new ArrayDeque<>();

  private MatrixMarket(Text.Lines lines) {
    this.lines = lines;
  }

  public static boolean isIn(Text text) throws IOException {
    try (Text.Lines lines = text.lines()) {
      return banner(lines).startsWith(BANNER);
    }
  }

  public static StoredArray convert(Text text, ReadOptions options) throws IOException {
    try (Text.Lines lines = text.lines()) {
      String banner = banner(lines);
      if (banner.matches(".*\\s(complex|hermitian)\\b.*")) {
        throw BadFile.because(
            text.name(), "has complex entries. Only real matrices are supported.");
      }
      Matcher kind =
          Pattern.compile(
                  BANNER
                      + "\\s+matrix\\s+(array|coordinate)\\s+(real|double|(?:unsigned-)?integer|pattern)\\s+(general|symmetric|skew-symmetric)")
              .matcher(banner);
      if (!kind.matches() || (kind.group(1).equals("array") && kind.group(2).equals("pattern"))) {
        throw lines.error("'%.100s' is no supported kind of Matrix Market file.", banner);
      }
      int sign = kind.group(3).equals("general") ? 0 : kind.group(3).equals("symmetric") ? 1 : -1;
      return new MatrixMarket(lines)
          .read(
              text.name(),
              kind.group(1).equals("array"),
              kind.group(2).equals("pattern"),
              sign,
              options);
    }
  }

  private static String banner(Text.Lines lines) throws IOException {
    return Objects.requireNonNullElse(lines.next(), "").strip().toLowerCase(Locale.ROOT);
  }

  /** The sign is that of an entry's mirror image, or 0 if the matrix has no symmetry. */
  private StoredArray read(
      String name, boolean dense, boolean pattern, int sign, ReadOptions options)
      throws IOException {
    startLine(dense ? 2 : 3);
    long rows = integer(0, Integer.MAX_VALUE);
    long columns = sign == 0 ? integer(0, Integer.MAX_VALUE) : integer(rows, rows);
    long count = dense ? 0 : integer(0, Long.MAX_VALUE);
    try (Conversion target =
        Conversion.ofDoubles(name, rows, columns, Layout.COLUMN_MAJOR, options)) {
      Accumulator matrix = new Accumulator(target, rows, columns);
      for (long column = 0; dense && column < columns && rows > 0; column++) {
        for (long row = sign == 0 ? 0 : sign > 0 ? column : column + 1; row < rows; row++) {
          startLine(1);
          matrix.add(row, column, number());
        }
      }
      for (long k = 0; k < count; k++) {
        startLine(pattern ? 2 : 3);
        long row = integer(1, rows) - 1;
        long column = integer(1, columns) - 1;
        double value = pattern ? 1 : number();
        boolean upper = sign != 0 && row < column;
        matrix.add(upper ? column : row, upper ? row : column, upper ? sign * value : value);
      }
      if (Sniffer.nextRow(lines) != null) {
        throw lines.error("there are more entries than the size line announces.");
      }
      matrix.flush();
      if (sign != 0) {
        matrix.mirror(sign);
      }
      return target.finish();
    }
  }

  private void startLine(int expected) throws IOException {
    String line = Sniffer.nextRow(lines);
    if (line == null) {
      throw lines.error("the file is truncated before its last entry.");
    }
    fields.addAll(Dialect.PLAIN.split(line));
    if (fields.size() != expected) {
      throw lines.error("it has %d fields, not %d.", fields.size(), expected);
    }
  }

  private double number() {
    String field = fields.removeFirst();
    OptionalDouble value =
        field.contains(",") ? OptionalDouble.empty() : Dialect.PLAIN.value(field);
    return value.orElseThrow(() -> lines.error("'%.40s' is not a number.", field));
  }

  private long integer(long least, long most) {
    String field = fields.removeFirst();
    long value = field.matches("\\d{1,18}") ? Long.parseLong(field) : -1;
    if (value < least || value > most) {
      throw lines.error("'%.40s' is not a whole number from %d to %d.", field, least, most);
    }
    return value;
  }
}
