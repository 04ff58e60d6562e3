package dev.memdet.formats.internal.text;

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

  private Sniffer() {}

  /**
   * The next line that is neither a comment, nor a spreadsheet's hint, nor one of its empty rows.
   */
  static @Nullable String nextRow(Text.Lines lines) throws IOException {
    for (String line; (line = lines.next()) != null; ) {
      String start = line.stripLeading();
      boolean comment =
          (start.startsWith("#") && !start.startsWith("#N/A"))
              || start.startsWith("%")
              || start.startsWith("//")
              || start.startsWith("sep=");
      if (!comment && !start.chars().allMatch(c -> ",;\t| \"".indexOf(c) >= 0)) {
        int remark = line.indexOf(" # ");
        return remark < 0 || line.contains("\"") ? line : line.substring(0, remark);
      }
    }
    return null;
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
        sample.add(line);
      }
    }
    List<Character> decimals = options.decimal().map(List::of).orElse(List.of('.', ','));
    if (!List.of('.', ',').containsAll(decimals)) {
      throw BadFile.because(
          text.name(),
          "cannot have the decimal mark '%s'. --decimal takes a point or a comma.",
          decimals.getFirst());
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
                + " mark (--decimal).");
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
              + " (--decimal).",
          comma.get());
    }
  }
}
