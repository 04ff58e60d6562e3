package dev.memdet.formats.internal.zarr;

import dev.memdet.ElementType;
import dev.memdet.formats.RawFormat;
import dev.memdet.formats.internal.container.Json;
import java.nio.ByteOrder;

/** The value of a missing chunk's entries, from JSON to stored bytes. */
final class FillValue {
  private FillValue() {}

  static byte[] encode(Json fill, RawFormat format) {
    long bits =
        fill.value() instanceof String text && text.matches("0x\\p{XDigit}{1,16}")
            ? Long.parseUnsignedLong(text.substring(2), 16)
            : bits(fill, format.type());
    byte[] bytes = new byte[format.type().bytes()];
    for (int i = 0; i < bytes.length; i++) {
      bytes[format.byteOrder() == ByteOrder.LITTLE_ENDIAN ? i : bytes.length - 1 - i] =
          (byte) (bits >>> (8 * i));
    }
    return bytes;
  }

  private static long bits(Json fill, ElementType type) {
    Number value =
        switch (fill.value()) {
          case null -> 0;
          case Number number -> number;
          case Boolean truth -> truth ? 1 : 0;
          case String text when text.matches("NaN|-?Infinity") -> Double.valueOf(text);
          default -> throw fill.invalid("a number");
        };
    return switch (type) {
      case FLOAT64 -> Double.doubleToLongBits(value.doubleValue());
      case FLOAT32 -> Float.floatToIntBits(value.floatValue());
      case FLOAT16 -> Float.floatToFloat16(value.floatValue());
      case BFLOAT16 -> Float.floatToIntBits(value.floatValue()) >>> 16;
      default -> value.longValue();
    };
  }
}
