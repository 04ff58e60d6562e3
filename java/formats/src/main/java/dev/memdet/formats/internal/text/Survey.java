package dev.memdet.formats.internal.text;

import dev.memdet.formats.ReadOptions;
import dev.memdet.formats.internal.BadFile;
import dev.memdet.formats.internal.Purpose;
import java.io.IOException;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/**
 * Where the numbers are in a delimited text: what lies above them, and whether labels lie beside
 * them.
 */
final class Survey {
  private final Text text;
  private final Dialect dialect;
  private final ReadOptions options;

  /** The last line of words above the numbers. */
  private List<String> heading = List.of();

  private List<String> firstRow = List.of();
  private long skipped;
  private long rows;
  private int width;
  private boolean wordLabels = true;
  private boolean fractions;

  /** The first field of the second row, and whether those below it count on from it. */
  private double second = Double.NaN;

  private boolean counting = true;
  private boolean labelled;

  Survey(Text text, Dialect dialect, ReadOptions options, Purpose purpose) throws IOException {
    this.text = text;
    this.dialect = dialect;
    this.options = options;
    try (Text.Lines lines = text.lines()) {
      for (String line; (line = Sniffer.nextRow(lines)) != null; ) {
        List<String> fields = dialect.split(line);
        if (rows == 0 && !isData(fields)) {
          heading = fields;
          skipped++;
        } else {
          count(fields);
        }
      }
    }
    if (rows == 0) {
      throw BadFile.because(
          text.name(),
          "holds no rows of numbers that could be recognized. If it should, name its --delimiter"
              + " and --decimal.");
    }
    settle(purpose);
  }

  /** The number of lines above the first row, not counting blank ones and comments. */
  long skipped() {
    return skipped;
  }

  long rows() {
    return rows;
  }

  int columns() {
    return width - firstColumn();
  }

  int firstColumn() {
    return labelled ? 1 : 0;
  }

  private boolean isData(List<String> fields) {
    boolean label = !dialect.isNumber(fields.getFirst());
    List<String> values = fields.subList(label ? 1 : 0, fields.size());
    return values.stream().allMatch(dialect::isNumber)
        && values.stream().anyMatch(field -> !field.isEmpty());
  }

  private void count(List<String> fields) {
    int used = fields.size();
    while (used > 1 && fields.get(used - 1).isEmpty()) {
      used--;
    }
    OptionalDouble first = dialect.value(fields.getFirst());
    if (rows == 0) {
      firstRow = fields.subList(0, used);
    } else {
      second = rows == 1 ? first.orElse(Double.NaN) : second;
      counting &=
          isWhole(fields.getFirst()) && first.orElse(Double.NaN) == second + (double) (rows - 1);
      wordLabels &= first.isEmpty();
      fractions =
          fractions || !fields.stream().skip(fields.size() > 1 ? 1 : 0).allMatch(Survey::isWhole);
    }
    width = Math.max(width, used);
    rows++;
  }

  private void settle(Purpose purpose) {
    boolean square = purpose == Purpose.MATRIX;
    boolean wordFirst = !dialect.isNumber(firstRow.getFirst());
    wordLabels = rows == 1 ? wordFirst : wordLabels;
    // A header of numbers has a corner that is empty, absent or a word above labels that are not.
    boolean corner =
        rows > 1
            && skipped == 0
            && firstRow.size() == width
            && (firstRow.getFirst().isEmpty() || (wordFirst && !wordLabels));
    boolean shorter = rows > 1 && firstRow.size() == width - 1 && isCount(firstRow);
    boolean headed = heading.size() >= width - 1 && heading.size() > (width > 1 ? 1 : 0);
    boolean numbered =
        !headed
            && rows > 1
            && (isCount(firstRow)
                || (wordFirst && wordLabels && isCount(firstRow.subList(1, firstRow.size()))));
    int columns = width - (wordLabels ? 1 : 0);
    boolean header =
        options.header().isPresent()
            ? options.header().get() && !headed
            : corner
                || shorter
                || (skipped > 0 && !headed && firstRow.getFirst().isEmpty())
                || (numbered
                    && (square
                        ? rows == columns + 1L
                        : fractions && ambiguous("first row", "a header", "--header")));
    if (header) {
      heading = firstRow;
      skipped++;
      rows--;
    } else if (headed && options.header().isEmpty()) {
      requireWordsOnly();
    }

    double start =
        header
            ? second
            : isWhole(firstRow.getFirst())
                ? dialect.value(firstRow.getFirst()).orElse(Double.NaN)
                : Double.NaN;
    boolean counts =
        counting
            && width > 1
            && (start == 0 || start == 1)
            && (header || rows == 1 || second == start + 1);
    boolean announced =
        (header || headed)
            && width > 1
            && (heading.size() == width - 1 || heading.getFirst().isEmpty() || (header && corner));
    labelled =
        options
            .rowLabels()
            .orElseGet(() ->
                wordLabels
                    || announced
                    || (counts
                        && (square
                            ? width == rows + 1
                            : fractions
                                && rows > 2
                                && ambiguous("first column", "row labels", "--row-labels"))));
  }

  /** A damaged first row must not pass for a header. */
  private void requireWordsOnly() {
    long numbers =
        heading.stream().filter(field -> !field.isEmpty() && dialect.isNumber(field)).count();
    if (2 * numbers >= heading.size() || (numbers > 0 && heading.size() == width)) {
      String word =
          heading.stream().filter(field -> !dialect.isNumber(field)).findFirst().orElse("");
      throw BadFile.because(
          text.name(),
          "is ambiguous: the line above its rows mixes numbers with '%.40s'. Repair it, or say that"
              + " it is a header (--header yes).",
          word);
    }
  }

  private boolean ambiguous(String part, String meaning, String flag) {
    throw BadFile.because(
        text.name(),
        "is ambiguous: its %s counts upwards, so it may be %s or data. Say which (%s yes|no).",
        part,
        meaning,
        flag);
  }

  /** Whether the fields are 0, 1, 2, … or 1, 2, 3, …, written as whole numbers. */
  private static boolean isCount(List<String> fields) {
    return !fields.isEmpty()
        && IntStream.of(0, 1)
            .anyMatch(from ->
                IntStream.range(0, fields.size())
                    .allMatch(i -> fields.get(i).equals(String.valueOf(from + i))));
  }

  private static boolean isWhole(String field) {
    return !field.isEmpty() && field.chars().allMatch(c -> c == '-' || (c >= '0' && c <= '9'));
  }
}
