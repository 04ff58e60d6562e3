package dev.memdet.formats.internal.text;

import dev.memdet.ElementType;
import dev.memdet.Layout;
import dev.memdet.formats.RawFormat;
import dev.memdet.formats.ReadOptions;
import dev.memdet.formats.internal.BadFile;
import dev.memdet.formats.internal.array.Conversion;
import dev.memdet.formats.internal.array.Coordinates;
import dev.memdet.formats.internal.array.Reading;
import dev.memdet.formats.internal.array.Shape;
import dev.memdet.formats.internal.array.StoredArray;
import dev.memdet.formats.internal.array.View;
import dev.memdet.formats.internal.container.Member;
import java.io.IOException;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What Octave's save writes by default: variables, each under comments that give its type and size.
 */
public record OctaveText(Text text, ReadOptions options) {
  private static final Pattern KEY = Pattern.compile("[#%] (\\w+): (.*)");
  private static final int MOST_VARIABLES = 100_000;

  public static boolean isIn(Text text) throws IOException {
    try (Text.Lines lines = text.lines()) {
      String start = lines.next() + "\n" + lines.next() + "\n" + lines.next();
      return Pattern.compile("(?m)^[#%] name: .*\n[#%] type: ").matcher(start).find();
    }
  }

  public static List<Member> members(Text text, ReadOptions options) throws IOException {
    OctaveText reader = new OctaveText(text, options);
    List<Member> members = new ArrayList<>();
    Map<String, String> keys = new HashMap<>();
    try (Text.Lines lines = text.lines()) {
      for (String line; (line = lines.next()) != null && members.size() < MOST_VARIABLES; ) {
        Matcher key = KEY.matcher(line);
        if (!key.matches()) {
          continue;
        }
        if (key.group(1).equals("name")) {
          keys.clear();
        }
        keys.put(key.group(1), key.group(2).strip());
        String type = keys.getOrDefault("type", "");
        if (type.endsWith("matrix")
            && !type.contains("permutation")
            && (key.group(1).equals("columns") || key.group(1).equals("ndims"))) {
          boolean listed = key.group(1).equals("ndims");
          String sizes =
              listed ? String.valueOf(lines.next()) : keys.get("rows") + " " + keys.get("columns");
          Shape shape =
              Shape.of(
                  text.name(),
                  Dialect.PLAIN.split(sizes).stream()
                      .mapToLong(size -> lines.integer(size, 0, Integer.MAX_VALUE))
                      .toArray());
          long entries =
              type.contains("sparse")
                  ? lines.integer(keys.getOrDefault("nnz", ""), 0, Long.MAX_VALUE)
                  : shape.entries();
          long start = lines.number();
          members.add(
              new Member(
                  keys.getOrDefault("name", ""),
                  shape,
                  () -> reader.convert(start, type, listed, shape, entries)));
        }
      }
    }
    return members;
  }

  /** An array with "ndims" is listed by columns, an entry to a line. Any other is in rows. */
  private StoredArray convert(long start, String type, boolean listed, Shape shape, long entries)
      throws IOException {
    if (type.contains("complex")) {
      throw BadFile.because(text.name(), "has complex entries. Only real matrices are supported.");
    }
    double roundoff = type.contains("float") ? ElementType.FLOAT32.roundoff() : 0;
    try (Text.Lines lines = text.lines()) {
      while (lines.number() < start) {
        lines.next();
      }
      if (type.contains("sparse") || type.contains("diagonal")) {
        return scattered(lines, type.contains("sparse") ? entries : -1, shape, roundoff);
      }
      RawFormat format =
          new RawFormat(
              ElementType.FLOAT64,
              ByteOrder.nativeOrder(),
              listed ? Layout.COLUMN_MAJOR : Layout.ROW_MAJOR,
              0);
      try (Conversion target = new Conversion(text.name(), shape, format, options)) {
        for (long done = 0; done < entries; ) {
          double[] values =
              lines.fields(listed ? 1 : shape.length(1)).stream()
                  .mapToDouble(lines::number)
                  .toArray();
          target.write(done, values, 0, values.length);
          done += values.length;
        }
        return View.of(target.finish(), Reading.PLAIN.rounded(roundoff));
      }
    }
  }

  /** So many lines of coordinates, or with −1 a diagonal. */
  private StoredArray scattered(Text.Lines lines, long count, Shape shape, double roundoff)
      throws IOException {
    try (Coordinates matrix = new Coordinates(text.name(), shape, 0, true, options)) {
      for (long k = 0; k < count; k++) {
        List<String> fields = lines.fields(3);
        matrix.add(
            lines.integer(fields.get(0), 1, shape.length(0)) - 1,
            lines.integer(fields.get(1), 1, shape.length(1)) - 1,
            lines.number(fields.get(2)));
      }
      for (int i = 0; count < 0 && i < Math.min(shape.length(0), shape.length(1)); i++) {
        matrix.add(i, i, lines.number(lines.fields(1).getFirst()));
      }
      return matrix.finish(roundoff);
    }
  }
}
