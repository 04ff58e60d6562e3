package dev.memdet.formats;

import dev.memdet.ElementType;
import dev.memdet.Layout;
import dev.memdet.formats.internal.numpy.Dtype;
import java.nio.ByteOrder;

/**
 * How the entries lie in a file without a header, such as {@code numpy.memmap} writes.
 *
 * @param type the type of the entries
 * @param byteOrder their byte order
 * @param layout their order
 * @param offset the number of bytes before the first
 */
public record RawFormat(ElementType type, ByteOrder byteOrder, Layout layout, long offset) {
  /**
   * {@return the format for a NumPy type}
   *
   * @param dtype a name such as {@code float32}, or a code such as {@code >f8}
   * @param layout the order of the entries
   * @param offset the number of bytes before the first
   */
  public static RawFormat of(String dtype, Layout layout, long offset) {
    Dtype parsed = Dtype.parse(dtype, "The raw file");
    return new RawFormat(parsed.type(), parsed.byteOrder(), layout, offset);
  }
}
