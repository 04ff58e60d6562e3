package dev.memdet.formats.internal.text;

import dev.memdet.Remedy;
import dev.memdet.formats.ReadOptions;
import dev.memdet.formats.internal.BadFile;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Finds a text's dialect from its first lines. */
final class Sniffer {
  private static final int MOST_LINES = 200;
  private static final int FEWEST_LINES = 4;
  private static final int ENOUGH_CHARACTERS = 1 << 18;

  private static final int LONGEST_SAMPLE = 2000;

  private Sniffer() {}

  /**
   * The next line that is neither a comment, nor a spreadsheet's hint, nor one of its empty rows.
   */
  static @Nullable String nextRow(Text.Lines lines) throws IOException {
    for (String line; (line = lines.next()) != null; ) {
      if (!isComment(line) && !isEmptyRow(line)) {
        return withoutRemark(line);
      }
    }
    return null;
  }

  static boolean isComment(String line) {
    String start = line.stripLeading();
    return (start.startsWith("#") && !start.startsWith("#N/A"))
        || start.startsWith("%")
        || start.startsWith("//")
        || start.startsWith("sep=");
  }

  static boolean isEmptyRow(String line) {
    return line.isBlank() || line.chars().allMatch(c -> ",;\t| \"".indexOf(c) >= 0);
  }

  static String withoutRemark(String line) {
    int remark = line.indexOf(" # ");
    return remark < 0 || line.contains("\"") ? line : line.substring(0, remark);
  }

  /** The first fields of a long line, which say as much about its dialect as all of them. */
  private static String shortened(String line) {
    int end = LONGEST_SAMPLE;
    while (end < line.length() && ",;\t| ".indexOf(line.charAt(end)) < 0) {
      end++;
    }
    return end < line.length() ? line.substring(0, end) : line;
  }

  /**
   * The dialect under which the most lines are rows of numbers. A tie goes to the rarer delimiter.
   */
  static Dialect dialect(Text text, ReadOptions options) throws IOException {
    List<String> sample = new ArrayList<>();
    try (Text.Lines lines = text.lines()) {
      long size = 0;
      for (String line;
          sample.size() < MOST_LINES
              && (size < ENOUGH_CHARACTERS || sample.size() < FEWEST_LINES)
              && (line = nextRow(lines)) != null;
          size += line.length()) {
        sample.add(shortened(line));
      }
    }
    List<Character> decimals = options.decimal().map(List::of).orElse(List.of('.', ','));
    if (!List.of('.', ',').containsAll(decimals)) {
      throw BadFile.because(
          text.name(),
          "cannot have the decimal mark '%s'. %s takes a point or a comma.",
          decimals.getFirst(),
          Remedy.DECIMAL);
    }
    Dialect best = new Dialect(options.delimiter().orElse(','), decimals.getFirst());
    long most = 0;
    for (char delimiter :
        options.delimiter().map(List::of).orElse(List.of('\t', ';', '|', ',', ' '))) {
      for (char decimal : decimals) {
        Dialect candidate = new Dialect(delimiter, decimal);
        long score = sample.stream().mapToLong(line -> score(candidate, line)).sum();
        best = score > most ? candidate : best;
        most = Math.max(most, score);
      }
    }
    if (options.decimal().isEmpty()) {
      requireClearCommas(text, best, sample);
      if (options.delimiter().isEmpty()
          && sample.stream().skip(1).allMatch(line -> line.matches("-?\\d+,\\d+"))
          && sample.stream().anyMatch(line -> line.matches("-?\\d+,0\\d+|-0,\\d+"))) {
        throw BadFile.because(
            text.name(),
            "is ambiguous: its commas may separate two columns or mark decimals. Name the decimal"
                + " mark (%s).",
            Remedy.DECIMAL);
      }
    }
    return best;
  }

  /**
   * A line counts only if all its fields but a label are numbers, and for more if it has several.
   */
  private static long score(Dialect dialect, String line) {
    List<String> fields = dialect.split(line);
    if (fields.isEmpty() || !fields.stream().skip(1).allMatch(dialect::isNumber)) {
      return 0;
    }
    // With decimal commas and no quotes, a comma cannot also be the delimiter.
    if (dialect.delimiter() == dialect.decimal() && !line.contains("\"")) {
      return 0;
    }
    boolean several = fields.stream().skip(1).anyMatch(field -> !field.isEmpty());
    return dialect.isNumber(fields.getFirst()) ? (several ? 4 : 2) : several ? 3 : 0;
  }

  /** 1,234 is either number. A point is taken for a decimal one unless commas contradict that. */
  private static void requireClearCommas(Text text, Dialect dialect, List<String> sample) {
    Dialect other = new Dialect(dialect.delimiter(), dialect.decimal() == '.' ? ',' : '.');
    List<String> fields =
        sample.stream()
            .flatMap(line -> dialect.split(line).stream())
            .filter(dialect::isNumber)
            .toList();
    Optional<String> comma = fields.stream().filter(field -> field.contains(",")).findFirst();
    if (comma.isPresent() && fields.stream().allMatch(other::isNumber)) {
      throw BadFile.because(
          text.name(),
          "is ambiguous: the comma in %s may mark decimals or thousands. Name the decimal mark"
              + " (%s).",
          comma.get(),
          Remedy.DECIMAL);
    }
  }
}
