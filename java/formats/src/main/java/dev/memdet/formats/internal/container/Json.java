package dev.memdet.formats.internal.container;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.memdet.MemdetException;
import dev.memdet.formats.internal.BadFile;
import dev.memdet.formats.internal.array.Shape;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A value in a JSON document. Asking it for what it is not gives an error that names the place.
 *
 * @param value a Map, List, String, Number or Boolean, or null if it is null or absent
 */
public record Json(String document, String place, @Nullable Object value) {
  /** The longest document, in bytes. */
  public static final int LONGEST = 16 << 20;

  private static final int DEEPEST = 32;

  public static Json parse(byte[] bytes, String document) throws IOException {
    JsonFactory factory =
        JsonFactory.builder()
            .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
            .streamReadConstraints(StreamReadConstraints.builder().maxNestingDepth(DEEPEST).build())
            .build();
    try (JsonParser parser = factory.createParser(bytes)) {
      return new Json(document, "", read(parser, parser.nextToken()));
    } catch (JsonProcessingException e) {
      throw BadFile.because(
          document,
          "has invalid JSON at byte %d: %.200s",
          e.getLocation() == null ? 0 : e.getLocation().getByteOffset(),
          e.getOriginalMessage());
    }
  }

  private static @Nullable Object read(JsonParser parser, @Nullable JsonToken token)
      throws IOException {
    if (token == JsonToken.START_OBJECT) {
      Map<String, @Nullable Object> fields = new LinkedHashMap<>();
      for (String name; (name = parser.nextFieldName()) != null; ) {
        fields.put(name, read(parser, parser.nextToken()));
      }
      return fields;
    }
    if (token == JsonToken.START_ARRAY) {
      List<@Nullable Object> items = new ArrayList<>();
      for (JsonToken next; (next = parser.nextToken()) != JsonToken.END_ARRAY; ) {
        items.add(read(parser, next));
      }
      return items;
    }
    if (token == null || token == JsonToken.VALUE_NULL) {
      return null;
    }
    return token.isNumeric()
        ? parser.getNumberValue()
        : token.isBoolean() ? (Object) parser.getBooleanValue() : parser.getText();
  }

  public boolean isAbsent() {
    return value == null;
  }

  /** A field, which is absent unless this is an object that has it. */
  public Json get(String name) {
    return new Json(
        document,
        place.isEmpty() ? name : place + "." + name,
        value instanceof Map<?, ?> fields ? fields.get(name) : null);
  }

  public List<String> names() {
    if (value instanceof Map<?, ?> fields) {
      return fields.keySet().stream().map(String::valueOf).toList();
    }
    throw invalid("an object");
  }

  /** The items of a list. An absent one has none. */
  public List<Json> items() {
    if (value instanceof List<?> items) {
      return items.stream().map(item -> new Json(document, place, item)).toList();
    }
    if (value == null) {
      return List.of();
    }
    throw invalid("a list");
  }

  public String text() {
    if (value instanceof String text) {
      return text;
    }
    throw invalid("a string");
  }

  public String textOr(String otherwise) {
    return isAbsent() ? otherwise : text();
  }

  public long integer() {
    if (value instanceof Integer || value instanceof Long) {
      return ((Number) value).longValue();
    }
    throw invalid("an integer");
  }

  public long[] integers() {
    if (isAbsent()) {
      throw invalid("a list");
    }
    return items().stream().mapToLong(Json::integer).toArray();
  }

  public Shape shape() {
    return Shape.of(document, integers());
  }

  public MemdetException invalid(String expected) {
    return BadFile.because(
        document,
        "is corrupt: %.200s should be %s, not %.80s.",
        place.isEmpty() ? "its JSON" : place,
        expected,
        String.valueOf(value));
  }
}
