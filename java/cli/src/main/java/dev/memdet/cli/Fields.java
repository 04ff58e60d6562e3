package dev.memdet.cli;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.memdet.Traffic;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Named values in order, which print as one JSON object or as aligned lines. */
final class Fields {
  private final Map<String, Object> values = new LinkedHashMap<>();

  /** A value is a number, string, boolean, enum constant, list, or further fields. */
  Fields with(String name, Object value) {
    values.put(name, value instanceof Enum<?> constant ? word(constant) : value);
    return this;
  }

  Fields with(Fields more) {
    values.putAll(more.values);
    return this;
  }

  boolean has(String name) {
    return values.containsKey(name);
  }

  static Fields of(Traffic traffic) {
    return new Fields()
        .with("blockReads", traffic.blockReads())
        .with("blockWrites", traffic.blockWrites())
        .with("bytesRead", traffic.bytesRead())
        .with("bytesWritten", traffic.bytesWritten());
  }

  /** A constant as the command line spells it. */
  static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  String toLines() {
    int width = values.keySet().stream().mapToInt(String::length).max().orElse(0) + 2;
    StringBuilder lines = new StringBuilder();
    values.forEach((name, value) ->
        lines.append(name).repeat(' ', width - name.length()).append(value).append('\n'));
    return lines.toString();
  }

  /** Numbers that are not finite become strings, such as "-Infinity". */
  String toJson() {
    StringWriter text = new StringWriter();
    try (JsonGenerator json = new JsonFactory().createGenerator(text)) {
      write(json, this);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.append('\n').toString();
  }

  private static void write(JsonGenerator json, Object value) throws IOException {
    if (value instanceof Fields fields) {
      json.writeStartObject();
      for (Map.Entry<String, Object> field : fields.values.entrySet()) {
        json.writeFieldName(field.getKey());
        write(json, field.getValue());
      }
      json.writeEndObject();
    } else if (value instanceof List<?> list) {
      json.writeStartArray();
      for (Object item : list) {
        write(json, item);
      }
      json.writeEndArray();
    } else {
      json.writeObject(value);
    }
  }
}
