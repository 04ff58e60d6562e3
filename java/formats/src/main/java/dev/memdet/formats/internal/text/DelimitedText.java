package dev.memdet.formats.internal.text;

import dev.memdet.Layout;
import dev.memdet.formats.ReadOptions;
import dev.memdet.formats.internal.Purpose;
import dev.memdet.formats.internal.array.Conversion;
import dev.memdet.formats.internal.array.StoredArray;
import java.io.IOException;
import java.util.List;
import java.util.OptionalDouble;

/** Converts rows of delimited numbers into scratch, after one pass that finds where they are. */
public final class DelimitedText {
  private DelimitedText() {}

  public static StoredArray convert(Text text, ReadOptions options, Purpose purpose)
      throws IOException {
    Dialect dialect = Sniffer.dialect(text, options);
    Survey survey = new Survey(text, dialect, options, purpose);
    try (Conversion target =
            Conversion.ofDoubles(
                text.name(), survey.rows(), survey.columns(), Layout.ROW_MAJOR, options);
        Text.Lines lines = text.lines()) {
      double[] values = new double[survey.columns()];
      for (long row = -survey.skipped(); row < survey.rows(); row++) {
        String line = Sniffer.nextRow(lines);
        if (line == null) {
          throw lines.error("the file changed while it was being read.");
        }
        if (row >= 0) {
          parse(dialect, dialect.split(line), survey.firstColumn(), values, lines);
          target.write(row * values.length, values, 0, values.length);
        }
      }
      return target.finish();
    }
  }

  private static void parse(
      Dialect dialect, List<String> fields, int first, double[] values, Text.Lines lines) {
    if (fields.size() < first + values.length) {
      throw lines.error(
          "it has %d fields, where the longest row has %d.", fields.size(), first + values.length);
    }
    for (int j = 0; j < values.length; j++) {
      OptionalDouble value = dialect.value(fields.get(first + j));
      if (value.isEmpty()) {
        throw lines.error(
            "field %d, '%.40s', is not a number. Repair it, or name the --delimiter and --decimal.",
            first + j + 1, fields.get(first + j));
      }
      values[j] = value.getAsDouble();
    }
  }
}
