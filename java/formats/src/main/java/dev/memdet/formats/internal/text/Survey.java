package dev.memdet.formats.internal.text;

import dev.memdet.MemdetException;
import dev.memdet.Remedy;
import dev.memdet.formats.Packing;
import dev.memdet.formats.ReadOptions;
import dev.memdet.formats.internal.BadFile;
import dev.memdet.formats.internal.Purpose;
import dev.memdet.formats.internal.array.Reading;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the numbers in a delimited text: what lies above them, and whether labels lie beside them.
 */
final class Survey {
  private static final Pattern ID =
      Pattern.compile(
          "(?i)(.*[_. ])?(i?id|fid|idx|index|name|label|key|sample|subject|no)|.*[a-z]I[Dd]");

  /**
   * A line of numbers, of which the first may be a label.
   *
   * @param word the first field, if it is no number
   */
  private record Row(
      long line,
      long origin,
      int fields,
      int used,
      int leading,
      double first,
      boolean whole,
      @Nullable String word,
      boolean comment) {}

  private final Text text;
  private final Dialect dialect;
  private final ReadOptions options;
  private final boolean square;
  private List<Row> rows = new ArrayList<>();

  /** The last line of words above the numbers. */
  private List<String> heading = List.of();

  private List<String> firstRow = List.of();
  private boolean fractions;
  private int width;
  private Reading reading = Reading.PLAIN;

  Survey(Text text, Dialect dialect, ReadOptions options, Purpose purpose) {
    this.text = text;
    this.dialect = dialect;
    this.options = options;
    square = purpose == Purpose.MATRIX;
  }

  void add(ParsedBlock.Row row, long line, long origin, double first) {
    boolean word = Double.isNaN(first) && !dialect.isNumber(row.first());
    boolean data = row.wrong() == 0 && (row.used() > 1 || !word);
    if (row.comment() && !data) {
      return;
    }
    if (firstRow.isEmpty() && !row.comment()) {
      List<String> fields = dialect.split(row.text().get());
      heading = data ? heading : fields;
      firstRow = data ? fields.subList(0, Math.min(fields.size(), row.used())) : firstRow;
    } else if (row.wrong() > 0) {
      throw notANumber(line, row.wrong(), dialect.split(row.text().get()).get(row.wrong()));
    } else {
      fractions |=
          !row.comment() && (row.fractions() || (row.fields() == 1 && !isWhole(row.first())));
    }
    if (data || !firstRow.isEmpty()) {
      rows.add(
          new Row(
              line,
              origin,
              row.fields(),
              row.used(),
              row.leading(),
              first,
              isWhole(row.first()),
              word ? row.first() : null,
              row.comment()));
    }
  }

  Arrangement settle() {
    if (firstRow.isEmpty()) {
      throw BadFile.because(
          text.name(),
          "holds no rows of numbers that could be recognized. If it should, name its %s and %s.",
          Remedy.DELIMITER,
          Remedy.DECIMAL);
    }
    dropComments();
    Optional<Arrangement> triangle = triangle();
    if (triangle.isEmpty()
        && square
        && rows.size() > 2
        && firstRow.size() <= 2
        && firstRow.size() < width
        && firstRow.stream().allMatch(String.valueOf(rows.size() - 1)::equals)) {
      dropFirstRow("the first line was taken as the order");

      return triangle().orElseGet(() -> rectangle(options.rowLabels().orElse(hasWordLabels(0))));
    }
    return triangle.orElseGet(() -> rectangle(findLabels(findHeader())));
  }

  /**
   * Among rows with words for labels, one of their width that starts as a comment does is a row
   * too.
   */
  private void dropComments() {
    List<Row> plain = rows.stream().filter(row -> !row.comment()).toList();
    width = plain.stream().mapToInt(Row::used).max().orElseThrow();
    List<Row> all =
        rows.stream()
            .filter(row ->
                !row.comment()
                    || (row.used() == width
                        && !Objects.requireNonNullElse(row.word(), "").matches("[#%/]+")))
            .toList();
    rows = plain;
    if (hasWordLabels(0) && all.size() > plain.size() && (!square || plain.size() != width - 1)) {
      rows = all;
      reading = reading.noting("lines that start as comments do were taken as labelled rows");
    }
  }

  /**
   * Rows that grow or shrink by one, beside labels or not, and flush left or after empty fields.
   */
  private Optional<Arrangement> triangle() {
    int n = rows.size();
    int label = options.rowLabels().orElse(width == n + 1) ? 1 : 0;
    List<Row> all = rows;
    if (!square
        || n < 2
        || width != n + label
        || (label == 0 && all.stream().anyMatch(row -> row.word() != null))) {
      return Optional.empty();
    }
    boolean lower = IntStream.range(0, n).allMatch(i -> all.get(i).used() == label + i + 1);
    boolean upper = IntStream.range(0, n).allMatch(i -> all.get(i).used() == label + n - i);
    boolean indented =
        IntStream.range(0, n)
            .allMatch(i ->
                all.get(i).used() == width
                    && all.get(i).leading() == Math.max(0, i - 1 + label)
                    && (i == 0 || label == 1 || Double.isNaN(all.get(i).first())));
    if (!lower && !upper && !indented) {
      return Optional.empty();
    }
    String note =
        "the rows were taken as a symmetric matrix's " + (lower ? "lower" : "upper") + " triangle";
    // Two rows may as well be a square that has lost a field.
    reading =
        n == 2
            ? reading.doubting(text.name(), note, "If a number is missing, repair the file.")
            : reading.noting(note);
    return Optional.of(
        new Arrangement(
            n,
            n,
            i -> all.get(i).origin() + label - (upper ? i : 0),
            lower ? Packing.LOWER : Packing.UPPER,
            reading));
  }

  /** Whether a line of numbers or words above the rows names their columns. */
  private boolean findHeader() {
    boolean headed = heading.size() >= width - 1 && heading.size() > (width > 1 ? 1 : 0);
    if (headed && options.header().isEmpty()) {
      requireWordsOnly();
    }
    if (options.header().isPresent()
        ? options.header().get() && !headed
        : rows.size() > 1 && isNumericHeader(headed)) {
      heading = firstRow;
      dropFirstRow("the first row was taken as a header");
      return true;
    }
    reading =
        heading.isEmpty()
            ? reading
            : reading.noting(
                "the words above line " + rows.getFirst().line() + " were taken as a header");
    return headed;
  }

  private boolean isNumericHeader(boolean headed) {
    String corner = firstRow.getFirst();
    boolean wordFirst = !dialect.isNumber(corner);
    boolean words = hasWordLabels(1);
    if (firstRow.size() == width
        && ((corner.isEmpty() && !headed) || (wordFirst && !words && heading.isEmpty()))) {
      if (corner.matches("[-+.]?\\d.*")) {
        throw notANumber(rows.getFirst().line(), 0, corner);
      }
      return words
          || areIds(1)
          || doubt(
              "the first cell, '"
                  + corner
                  + "', was taken as the corner between a header and labels",
              Remedy.HEADER);
    }
    if (firstRow.size() == width - 1) {
      return isCount(firstRow)
          || words
          || (rows.size() == width
              && IntStream.range(1, width)
                  .allMatch(i ->
                      dialect.value(firstRow.get(i - 1)).orElse(Double.NaN) == rows.get(i).first())
              && areIds(1));
    }
    List<String> names = firstRow.subList(wordFirst && words ? 1 : 0, firstRow.size());
    if (headed
        || (square ? rows.size() != width - (words ? 1 : 0) + 1 : !fractions || !isCount(names))) {
      return false;
    }
    if (!square) {
      throw ambiguous("its first row counts upwards, so it may be a header or data", Remedy.HEADER);
    }
    double[] numbers =
        names.stream().mapToDouble(name -> dialect.value(name).orElse(Double.NaN)).toArray();
    boolean whole =
        names.stream().allMatch(Survey::isWhole)
            && (fractions || rows.stream().anyMatch(row -> !row.whole() && row.word() == null))
            && Arrays.stream(numbers).distinct().count() == numbers.length;
    return isCount(names)
        || (numbers.length > 1
            && (whole
                || (ascends(numbers)
                    && doubt(
                        "the first row was taken as a header, since the rest is square",
                        Remedy.HEADER))));
  }

  private boolean findLabels(boolean header) {
    if (options.rowLabels().isPresent() || width == 1) {
      return options.rowLabels().orElse(false);
    }
    boolean corner = header && (heading.size() == width - 1 || heading.getFirst().isEmpty());
    if (hasWordLabels(0)
        || corner
        || (header && heading.equals(firstRow) && !dialect.isNumber(heading.getFirst()))) {
      return true;
    }
    double start = rows.getFirst().first();
    boolean counts =
        (start == 0 || start == 1)
            && IntStream.range(0, rows.size())
                .allMatch(i -> rows.get(i).whole() && rows.get(i).first() == start + i);
    boolean named = header && ID.matcher(heading.getFirst()).matches();
    if (square) {
      return width == rows.size() + 1
          && (counts
              || named
              || (header && namesTheColumns())
              || (areIds(0)
                  && fractions
                  && doubt(
                      "the first column was taken as labels, since the rest is square",
                      Remedy.ROW_LABELS)));
    }
    if ((counts && fractions && rows.size() > 2) || (named && areIds(0))) {
      throw ambiguous(
          "its first column looks like ids, so it may be row labels or data", Remedy.ROW_LABELS);
    }
    if (rows.size() > 2
        && fractions
        && areIds(0)
        && ascends(rows.stream().mapToDouble(Row::first).toArray())) {
      doubt("the first column was taken as data, though it could be ids", Remedy.ROW_LABELS);
    }
    return false;
  }

  private Arrangement rectangle(boolean labelled) {
    long[] origins = new long[rows.size()];
    for (int i = 0; i < origins.length; i++) {
      Row row = rows.get(i);
      if (row.fields() < width) {
        throw text.error(
            row.line(), "it has %d fields, where the longest row has %d.", row.fields(), width);
      }
      if (!labelled && row.word() != null) {
        throw notANumber(row.line(), 0, row.word());
      }
      origins[i] = row.origin() + (labelled ? 1 : 0);
    }
    if (origins.length == 0) {
      throw BadFile.because(text.name(), "holds a header, but no rows of numbers.");
    }
    return new Arrangement(
        origins.length,
        width - (labelled ? 1 : 0),
        i -> origins[i],
        Packing.NONE,
        labelled ? reading.noting("the first column was taken as labels") : reading);
  }

  private void dropFirstRow(String note) {
    rows = rows.subList(1, rows.size());
    reading = reading.noting(note);
  }

  /**
   * Whether most rows from one on start with words. A label such as NA reads as a missing number.
   */
  private boolean hasWordLabels(int from) {
    List<Row> some = rows.subList(from, rows.size());
    return some.stream().anyMatch(row -> row.word() != null)
        && 2 * some.stream().filter(row -> !Double.isFinite(row.first())).count() > some.size();
  }

  /** Whether they start with distinct whole numbers, which ascend or stand out among fractions. */
  private boolean areIds(int from) {
    List<Row> some = rows.subList(from, rows.size());
    double[] ids = some.stream().mapToDouble(Row::first).toArray();
    return some.stream().allMatch(Row::whole)
        && (ascends(ids) || (fractions && ascends(Arrays.stream(ids).sorted().toArray())));
  }

  private boolean namesTheColumns() {
    return heading.size() == width
        && IntStream.range(1, width)
            .allMatch(i ->
                heading.get(i).equals(rows.get(i - 1).word())
                    || dialect.value(heading.get(i)).orElse(Double.NaN) == rows.get(i - 1).first());
  }

  /** A damaged first row must not pass for a header. */
  private void requireWordsOnly() {
    long numbers =
        heading.stream()
            .filter(field -> Double.isFinite(dialect.value(field).orElse(Double.NaN)))
            .count();
    boolean labels = hasWordLabels(0) || namesTheColumns();
    if (!(labels && square && rows.size() == width - 1)
        && (2 * numbers >= heading.size() || (numbers > 0 && heading.size() == width))) {
      String word =
          heading.stream().filter(field -> !dialect.isNumber(field)).findFirst().orElse("");
      throw BadFile.because(
          text.name(),
          "is ambiguous: the line above its rows mixes numbers with '%.40s'. Repair it, or say that"
              + " it is a header (%s).",
          word,
          Remedy.HEADER);
    }
  }

  /** Records a doubt, and returns true. */
  private boolean doubt(String note, Remedy remedy) {
    reading = reading.doubting(text.name(), note, "Say whether that is right (" + remedy + ").");
    return true;
  }

  private MemdetException ambiguous(String why, Remedy remedy) {
    return BadFile.because(
        text.name(), "is ambiguous: %s. Say which, with yes or no (%s).", why, remedy);
  }

  private MemdetException notANumber(long line, int field, String word) {
    return text.error(
        line,
        "field %d, '%.40s', is not a number. Repair it, or name the %s and %s.",
        field + 1,
        word,
        Remedy.DELIMITER,
        Remedy.DECIMAL);
  }

  private static boolean ascends(double[] numbers) {
    return IntStream.range(1, numbers.length).allMatch(i -> numbers[i - 1] < numbers[i]);
  }

  /** Whether the fields are 0, 1, 2, … or 1, 2, 3, …, written as whole numbers. */
  private static boolean isCount(List<String> fields) {
    return !fields.isEmpty()
        && IntStream.of(0, 1)
            .anyMatch(from ->
                IntStream.range(0, fields.size())
                    .allMatch(i -> fields.get(i).equals(String.valueOf(from + i))));
  }

  static boolean isWhole(String field) {
    boolean whole = !field.isEmpty();
    for (int i = 0; i < field.length() && whole; i++) {
      whole = field.charAt(i) == '-' || (field.charAt(i) >= '0' && field.charAt(i) <= '9');
    }
    return whole;
  }
}
