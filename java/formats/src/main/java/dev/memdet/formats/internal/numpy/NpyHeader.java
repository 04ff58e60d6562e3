package dev.memdet.formats.internal.numpy;

import dev.memdet.Layout;
import dev.memdet.formats.RawFormat;
import dev.memdet.formats.internal.BadFile;
import dev.memdet.formats.internal.array.Shape;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The header of a .npy file, in versions 1 to 3. The format's offset is the header's size. */
public record NpyHeader(Shape shape, RawFormat format) {
  public static final String MAGIC = "\u0093NUMPY";

  private static final int LONGEST = 65_535;

  /** Reads a header, and leaves the stream at the first entry. */
  public static NpyHeader read(InputStream in, String file) throws IOException {
    Fields fields = fields(in, file);
    if (!(fields.descr() instanceof String descr)) {
      throw BadFile.because(
          file, "holds records, not numbers. Save one field of it as a plain array.");
    }
    Dtype dtype = Dtype.parse(descr, file);
    return new NpyHeader(
        fields.shape(),
        new RawFormat(dtype.type(), dtype.byteOrder(), fields.layout(), fields.size()));
  }

  /** Reads the shape alone, whatever the entries are. */
  public static Shape readShape(InputStream in, String file) throws IOException {
    return fields(in, file).shape();
  }

  private record Fields(@Nullable Object descr, Shape shape, Layout layout, long size) {}

  private static Fields fields(InputStream in, String file) throws IOException {
    byte[] start = bytes(in, MAGIC.length() + 2, file);
    if (!new String(start, StandardCharsets.ISO_8859_1).startsWith(MAGIC)) {
      throw BadFile.because(file, "does not start as a .npy file does.");
    }
    int version = start[MAGIC.length()];
    if (version < 1 || version > 3) {
      throw BadFile.because(
          file, "is in version %d of the .npy format, but only 1 to 3 are known.", version);
    }
    byte[] field = bytes(in, version == 1 ? 2 : 4, file);
    long length =
        ByteBuffer.wrap(Arrays.copyOf(field, Long.BYTES)).order(ByteOrder.LITTLE_ENDIAN).getLong();
    if (length > LONGEST) {
      throw BadFile.because(
          file, "claims a header of %d bytes, past the limit of %d.", length, LONGEST);
    }
    String text = new String(bytes(in, (int) length, file), StandardCharsets.UTF_8);
    if (!(PythonLiteral.parse(text, file) instanceof Map<?, ?> fields
        && fields.get("fortran_order") instanceof Boolean fortran
        && fields.get("shape") instanceof List<?> lengths
        && lengths.stream().allMatch(Long.class::isInstance)
        && fields.containsKey("descr"))) {
      throw BadFile.because(
          file, "is corrupt: its header lacks a valid descr, fortran_order or shape.");
    }
    return new Fields(
        fields.get("descr"),
        Shape.of(file, lengths.stream().mapToLong(Long.class::cast).toArray()),
        fortran ? Layout.COLUMN_MAJOR : Layout.ROW_MAJOR,
        start.length + field.length + length);
  }

  /** A version 1 header, padded so that the entries start on a multiple of 64 bytes. */
  static byte[] encode(String dtype, Layout layout, String shape) {
    String dict =
        "{'descr': '"
            + dtype
            + "', 'fortran_order': "
            + (layout == Layout.COLUMN_MAJOR ? "True" : "False")
            + ", 'shape': "
            + shape
            + ", }";
    String padded = dict + " ".repeat(-(dict.length() + 11) & 63) + "\n";
    return (MAGIC + (char) 1 + (char) 0 + (char) padded.length() + (char) 0 + padded)
        .getBytes(StandardCharsets.ISO_8859_1);
  }

  private static byte[] bytes(InputStream in, int count, String file) throws IOException {
    byte[] bytes = in.readNBytes(count);
    if (bytes.length < count) {
      throw BadFile.because(file, "is truncated inside its header. Copy or save it again.");
    }
    return bytes;
  }
}
