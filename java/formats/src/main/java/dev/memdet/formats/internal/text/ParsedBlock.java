package dev.memdet.formats.internal.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Supplier;

/**
 * Some whole lines of UTF-8, with every field turned into a double. One that is no number is NaN.
 */
final class ParsedBlock {
  /**
   * A line that is not blank.
   *
   * @param line its number in the block, from 0
   * @param start where its values begin among the block's
   * @param used its fields up to the last that is not empty
   * @param leading the empty fields that follow the first
   * @param wrong the first field after the first that is no number, or 0
   * @param fractions whether a field after the first is not written as a whole number
   */
  record Row(
      int line,
      String first,
      int start,
      int fields,
      int used,
      int leading,
      int wrong,
      boolean fractions,
      boolean comment,
      Supplier<String> text) {}

  final List<Row> rows = new ArrayList<>();
  final Digits digits = new Digits();
  double[] values;
  int size;
  int lines;

  /** The first line that is not text, or −1. */
  int binaryLine = -1;

  private final Dialect dialect;
  private final byte[] number = new byte[64];
  private boolean fractions;

  ParsedBlock(byte[] bytes, int length, Dialect dialect) {
    this.dialect = dialect;
    values = new double[length / 12 + 16];
    for (int from = 0; from < length && binaryLine < 0; lines++) {
      boolean unusual = false;
      int to = nextLow(bytes, from, length);
      for (;
          to < length && bytes[to] != '\n' && bytes[to] != '\r';
          to = nextLow(bytes, to + 1, length)) {
        unusual |= bytes[to] != ' ' && bytes[to] != '\t' && bytes[to] != '"';
        binaryLine = Text.isText(Byte.toUnsignedInt(bytes[to])) ? binaryLine : lines;
      }
      if (unusual) {
        byte[] cleaned =
            Sniffer.withoutRemark(Text.cleaned(new String(bytes, from, to - from, UTF_8)))
                .getBytes(UTF_8);
        parseLine(cleaned, 0, cleaned.length);
      } else {
        parseLine(bytes, from, to);
      }
      from = to + (to + 1 < length && bytes[to] == '\r' && bytes[to + 1] == '\n' ? 2 : 1);
    }
  }

  /** The next byte that is up to '#' or beyond ASCII, which no number has. */
  private static int nextLow(byte[] bytes, int from, int length) {
    int at = from;
    while (at < length && bytes[at] > '#') {
      at++;
    }
    return at;
  }

  private void parseLine(byte[] bytes, int from, int to) {
    int start = size;
    int used = 0;
    int leading = 0;
    int wrong = 0;
    String first = "";
    boolean blanks = dialect.delimiter() == ' ';
    fractions = false;
    for (int at = blanks ? skipBlanks(bytes, from, to) : from; blanks ? at < to : at <= to; ) {
      values = size == values.length ? Arrays.copyOf(values, 2 * size) : values;
      int field = size++ - start;
      int end = field == 0 ? -1 : parsePlain(bytes, at, to);
      boolean empty = false;
      if (end < 0) {
        end = endOfField(bytes, at, to);
        String text = new String(bytes, at, end - at, UTF_8).replace("\"", "").strip();
        OptionalDouble value = dialect.value(text);
        values[size - 1] = value.orElse(Double.NaN);
        empty = text.isEmpty();
        first = field == 0 ? text : first;
        wrong = wrong == 0 && value.isEmpty() ? field : wrong;
        fractions |= field > 0 && !Survey.isWhole(text);
        digits.add(value.isPresent() ? text : "");
      }
      leading += empty && field == leading + 1 ? 1 : 0;
      used = empty ? used : field + 1;
      at = blanks ? skipBlanks(bytes, end, to) : end + 1;
    }
    Supplier<String> text = () -> new String(bytes, from, to - from, UTF_8);
    if (used == 0 || ((wrong > 0 || used == 1) && Sniffer.isEmptyRow(text.get()))) {
      size = start;
    } else {
      boolean comment = Sniffer.isComment(first) && bytes[skipBlanks(bytes, from, to)] != '"';
      rows.add(
          new Row(
              lines, first, start, size - start, used, leading, wrong, fractions, comment, text));
    }
  }

  /**
   * Parses a field of digits, a sign, a decimal mark and an exponent. Returns its end, or else −1.
   */
  private int parsePlain(byte[] bytes, int start, int to) {
    int from = dialect.delimiter() == '\t' ? start : skipBlanks(bytes, start, to);
    int at = from < to && (bytes[from] == '-' || bytes[from] == '+') ? from + 1 : from;
    int whole = at;
    at = skipDigits(bytes, at, to);
    int mark =
        at < to && bytes[at] == dialect.decimal() && dialect.decimal() != dialect.delimiter()
            ? at
            : -1;
    at = mark < 0 ? at : skipDigits(bytes, at + 1, to);
    int mantissa = at;
    if (mantissa - whole <= (mark < 0 ? 0 : 1)) {
      return -1;
    }
    if (at + 2 < to && (bytes[at] | 0x20) == 'e') {
      at = skipDigits(bytes, at + (bytes[at + 1] == '-' || bytes[at + 1] == '+' ? 2 : 1), to);
    }
    boolean complete = at == mantissa || (bytes[at - 1] >= '0' && bytes[at - 1] <= '9');
    if (!complete || at - from > number.length || (at < to && !isDelimiter(bytes[at]))) {
      return -1;
    }
    if (mark >= 0 && dialect.decimal() == ',') {
      System.arraycopy(bytes, from, number, 0, at - from);
      number[mark - from] = '.';
      values[size - 1] = JavaDoubleParser.parseDouble(number, 0, at - from);
    } else {
      values[size - 1] = JavaDoubleParser.parseDouble(bytes, from, at - from);
    }
    if (mark >= 0 || at > mantissa) {
      fractions = true;
      while (whole < mantissa && (bytes[whole] == '0' || whole == mark)) {
        whole++;
      }
      digits.add(mantissa - whole - (mark > whole ? 1 : 0));
    }
    return at;
  }

  private int endOfField(byte[] bytes, int from, int to) {
    int at = from;
    for (boolean quoted = false; at < to && (quoted || !isDelimiter(bytes[at])); at++) {
      quoted ^= bytes[at] == '"';
    }
    return at;
  }

  private boolean isDelimiter(byte next) {
    return next == dialect.delimiter() || (next == '\t' && dialect.delimiter() == ' ');
  }

  private static int skipDigits(byte[] bytes, int from, int to) {
    int at = from;
    while (at < to && (char) (bytes[at] - '0') <= 9) {
      at++;
    }
    return at;
  }

  private static int skipBlanks(byte[] bytes, int from, int to) {
    int at = from;
    while (at < to && (bytes[at] == ' ' || bytes[at] == '\t')) {
      at++;
    }
    return at;
  }
}
