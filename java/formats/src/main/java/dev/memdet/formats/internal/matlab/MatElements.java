package dev.memdet.formats.internal.matlab;

import dev.memdet.ElementType;
import dev.memdet.MemdetException;
import dev.memdet.formats.internal.BadFile;
import dev.memdet.formats.internal.array.NumberStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Map;

/** The tagged elements of one variable in a MAT-file, read in order and inflated if need be. */
final class MatElements extends FilterInputStream {
  static final int MATRIX = 14;
  static final int COMPRESSED = 15;

  private static final Map<Integer, ElementType> NUMBERS =
      Map.of(
          1,
          ElementType.INT8,
          2,
          ElementType.UINT8,
          3,
          ElementType.INT16,
          4,
          ElementType.UINT16,
          5,
          ElementType.INT32,
          6,
          ElementType.UINT32,
          7,
          ElementType.FLOAT32,
          9,
          ElementType.FLOAT64,
          12,
          ElementType.INT64,
          13,
          ElementType.UINT64);

  /** An element's type and size, and where the next one starts. */
  record Tag(int type, long bytes, long end) {}

  private final String name;
  private final ByteOrder byteOrder;
  private long position;

  MatElements(InputStream in, String name, ByteOrder byteOrder) {
    super(in);
    this.name = name;
    this.byteOrder = byteOrder;
  }

  long position() {
    return position;
  }

  /** An element of four bytes or fewer shares eight with its tag. */
  Tag tag() throws IOException {
    int first = bytes(Integer.BYTES).getInt();
    if (first >>> 16 != 0) {
      return new Tag(first & 0xffff, first >>> 16, position + Integer.BYTES);
    }
    long bytes = Integer.toUnsignedLong(bytes(Integer.BYTES).getInt());
    return new Tag(
        first, bytes, position + (first == COMPRESSED ? bytes : Math.ceilDiv(bytes, 8) * 8));
  }

  /** The contents of the next element, which is part of a header. */
  ByteBuffer small() throws IOException {
    Tag tag = tag();
    if (tag.bytes() > 1 << 20) {
      throw corrupt();
    }
    ByteBuffer contents = bytes((int) tag.bytes());
    skipTo(tag.end());
    return contents;
  }

  ElementType type(Tag tag) {
    ElementType type = NUMBERS.get(tag.type());
    if (type == null) {
      throw corrupt();
    }
    return type;
  }

  /** The numbers of the next element. */
  NumberStream numbers() throws IOException {
    Tag tag = tag();
    return new NumberStream(this, name, type(tag), byteOrder, tag.bytes() / type(tag).bytes());
  }

  void skipTo(long end) throws IOException {
    if (end < position) {
      throw corrupt();
    }
    in.skipNBytes(end - position);
    position = end;
  }

  MemdetException corrupt() {
    return BadFile.because(name, "is truncated or corrupt at byte %d of a variable.", position);
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    int count = in.read(into, offset, length);
    position += Math.max(0, count);
    return count;
  }

  private ByteBuffer bytes(int count) throws IOException {
    byte[] bytes = readNBytes(count);
    if (bytes.length < count) {
      throw corrupt();
    }
    return ByteBuffer.wrap(bytes).order(byteOrder);
  }
}
