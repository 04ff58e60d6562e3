package dev.memdet.formats.internal.text;

import dev.memdet.formats.ReadOptions;
import dev.memdet.formats.internal.BadFile;
import dev.memdet.formats.internal.array.Coordinates;
import dev.memdet.formats.internal.array.Shape;
import dev.memdet.formats.internal.array.StoredArray;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Converts a Matrix Market file to a sparse matrix, or into scratch. Repeated coordinates add up,
 * as they do in SciPy.
 */
public final class MatrixMarket {
  /** Some writers put one percent sign, where the standard has two. */
  private static final String BANNER = "%+ ?matrixmarket";

  private final Text.Lines lines;

  private MatrixMarket(Text.Lines lines) {
    this.lines = lines;
  }

  public static boolean isIn(Text text) throws IOException {
    try (Text.Lines lines = text.lines()) {
      return banner(lines).matches("(?s)" + BANNER + ".*");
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
    List<String> sizes = nextFields(dense ? 2 : 3);
    long rows = lines.integer(sizes.get(0), 0, Integer.MAX_VALUE);
    long columns =
        lines.integer(sizes.get(1), sign == 0 ? 0 : rows, sign == 0 ? Integer.MAX_VALUE : rows);
    long count = dense ? 0 : lines.integer(sizes.get(2), 0, Long.MAX_VALUE);
    try (Coordinates matrix =
        new Coordinates(name, Shape.of(name, rows, columns), sign, !dense, options)) {
      for (long column = 0; dense && column < columns && rows > 0; column++) {
        for (long row = sign == 0 ? 0 : sign > 0 ? column : column + 1; row < rows; row++) {
          matrix.add(row, column, lines.number(nextFields(1).getFirst()));
        }
      }
      for (long k = 0; k < count; k++) {
        List<String> fields = nextFields(pattern ? 2 : 3);
        matrix.add(
            lines.integer(fields.get(0), 1, rows) - 1,
            lines.integer(fields.get(1), 1, columns) - 1,
            pattern ? 1 : lines.number(fields.get(2)));
      }
      if (Sniffer.nextRow(lines) != null) {
        throw lines.error("there are more entries than the size line announces.");
      }
      return matrix.finish(lines.digits().roundoff());
    }
  }

  private List<String> nextFields(int expected) throws IOException {
    return lines.fields(Sniffer.nextRow(lines), expected);
  }
}
