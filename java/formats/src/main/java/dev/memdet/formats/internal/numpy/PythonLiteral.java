package dev.memdet.formats.internal.numpy;

import dev.memdet.formats.internal.BadFile;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Parses the Python literals in a .npy header: dicts, tuples, lists, strings, integers and
 * booleans.
 */
final class PythonLiteral {
  private static final int DEEPEST = 16;

  private final String text;
  private final String file;
  private int at;

  private PythonLiteral(String text, String file) {
    this.text = text;
    this.file = file;
  }

  /** Returns a Map, List, String, Long or Boolean. */
  static Object parse(String text, String file) {
    PythonLiteral parser = new PythonLiteral(text, file);
    Object value = parser.value(0);
    if (!text.substring(parser.at).isBlank()) {
      throw parser.malformed();
    }
    return value;
  }

  private Object value(int depth) {
    if (depth > DEEPEST) {
      throw BadFile.because(file, "has a header nested more than %d deep.", DEEPEST);
    }
    if (accept("{")) {
      Map<Object, Object> dict = new HashMap<>();
      items(
          "}",
          () -> {
            Object key = value(depth + 1);
            expect(":");
            dict.put(key, value(depth + 1));
          });
      return dict;
    }
    String close = accept("(") ? ")" : accept("[") ? "]" : "";
    if (!close.isEmpty()) {
      List<Object> list = new ArrayList<>();
      items(close, () -> list.add(value(depth + 1)));
      return list;
    }
    if (accept("'") || accept("\"")) {
      return string(text.charAt(at - 1));
    }
    if (accept("True")) {
      return true;
    }
    return accept("False") ? (Object) false : integer();
  }

  private void items(String close, Runnable item) {
    while (!accept(close)) {
      item.run();
      if (!accept(",")) {
        expect(close);
        return;
      }
    }
  }

  private String string(char quote) {
    int end = text.indexOf(quote, at);
    if (end < 0) {
      throw malformed();
    }
    String string = text.substring(at, end);
    at = end + 1;
    return string;
  }

  private Object integer() {
    int start = at;
    while (at < text.length() && text.charAt(at) >= '0' && text.charAt(at) <= '9') {
      at++;
    }
    if (at == start || at - start > 18) {
      throw malformed();
    }
    long value = Long.parseLong(text, start, at, 10);
    // Python 2 marked its long integers.
    accept("L");
    return value;
  }

  private boolean accept(String token) {
    while (at < text.length() && Character.isWhitespace(text.charAt(at))) {
      at++;
    }
    boolean found = text.startsWith(token, at);
    at += found ? token.length() : 0;
    return found;
  }

  private void expect(String token) {
    if (!accept(token)) {
      throw malformed();
    }
  }

  private RuntimeException malformed() {
    return BadFile.because(file, "is corrupt: its header is malformed at character %d.", at);
  }
}
