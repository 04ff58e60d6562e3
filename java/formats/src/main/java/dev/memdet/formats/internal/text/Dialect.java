package dev.memdet.formats.internal.text;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * How a line of text is split into numbers.
 *
 * @param delimiter a space stands for any run of blanks
 * @param decimal the decimal mark. The other of point and comma may group thousands.
 */
record Dialect(char delimiter, char decimal) {
  static final Dialect PLAIN = new Dialect(' ', '.');

  private static final Pattern MISSING = Pattern.compile("(?i)|[+-]?nan|#?n/?a|null");
  private static final Pattern INFINITE = Pattern.compile("(?i)[+-]?inf(inity)?");
  private static final Pattern GROUPED =
      Pattern.compile("[+-]?[1-9]\\d{0,2}([., '’])\\d{3}(\\1\\d{3})*(?!\\1)([.,]\\d+)?");

  /** The fields of a line, trimmed and without their quotes. */
  List<String> split(String line) {
    List<String> fields = new ArrayList<>();
    boolean quoted = false;
    int start = 0;
    for (int i = 0; i <= line.length(); i++) {
      char next = i < line.length() ? line.charAt(i) : delimiter;
      quoted ^= next == '"';
      boolean ends = delimiter == ' ' ? next == ' ' || next == '\t' : next == delimiter;
      if (i == line.length() || (ends && !quoted)) {
        if (delimiter != ' ' || i > start) {
          fields.add(line.substring(start, i).replace("\"", "").strip());
        }
        start = i + 1;
      }
    }
    return fields;
  }

  /** A field's value, unless it is no number. An empty or missing one is NaN. */
  OptionalDouble value(String field) {
    String text = field.replace('−', '-');
    OptionalDouble plain = plain(text);
    if (plain.isPresent()) {
      return plain;
    }
    if (MISSING.matcher(text).matches()) {
      return OptionalDouble.of(Double.NaN);
    }
    if (INFINITE.matcher(text).matches()) {
      return OptionalDouble.of(
          text.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY);
    }
    Matcher grouped = GROUPED.matcher(text);
    return grouped.matches() && grouped.group(1).charAt(0) != decimal
        ? plain(text.replace(grouped.group(1), ""))
        : OptionalDouble.empty();
  }

  boolean isNumber(String field) {
    return value(field).isPresent();
  }

  /** Java's own parser would also take hexadecimal and suffixes, but not Fortran's exponent. */
  private OptionalDouble plain(String text) {
    char last = text.isEmpty() ? ' ' : text.charAt(text.length() - 1);
    boolean valid = isDigit(last) || (last == '.' && decimal == '.');
    for (int i = 0; i < text.length() && valid; i++) {
      char next = text.charAt(i);
      valid = isDigit(next) || next == decimal || "+-eEdD".indexOf(next) >= 0;
    }
    try {
      return valid
          ? OptionalDouble.of(
              JavaDoubleParser.parseDouble(
                  text.replace(',', '.').replace('D', 'e').replace('d', 'e')))
          : OptionalDouble.empty();
    } catch (NumberFormatException e) {
      return OptionalDouble.empty();
    }
  }

  private static boolean isDigit(char c) {
    return c >= '0' && c <= '9';
  }
}
