package dev.memdet.formats.internal.codec;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * Blosc's version 1 framing: a header, the offsets of the blocks, and each block as one compressed
 * stream or as one for each byte of an entry.
 */
public final class Blosc {
  private static final int HEADER = 16;
  private static final int BYTE_SHUFFLED = 1;
  private static final int STORED = 2;
  private static final int BIT_SHUFFLED = 4;
  private static final int UNSPLIT = 16;

  private Blosc() {}

  public static byte[] decode(byte[] encoded, int limit) throws IOException {
    ByteBuffer frame = ByteBuffer.wrap(encoded).order(ByteOrder.LITTLE_ENDIAN);
    if (encoded.length < HEADER || frame.getInt(12) != encoded.length) {
      throw new IOException("its Blosc frame is cut short or overlong");
    }
    int flags = encoded[2] & 0xff;
    int width = encoded[3] & 0xff;
    int total = frame.getInt(4);
    int blockSize = frame.getInt(8);
    if (encoded[0] != 2 || total < 0 || total > limit || blockSize <= 0 || width == 0) {
      throw new IOException(
          "its header is not that of a Blosc 1 frame of at most " + limit + " bytes");
    }
    if ((flags & STORED) != 0) {
      return Arrays.copyOfRange(encoded, HEADER, encoded.length);
    }
    Codec codec = codec(flags >> 5);
    byte[] decoded = new byte[total];
    byte[] block = new byte[Math.min(blockSize, total)];
    for (int b = 0; b < Math.ceilDiv(total, blockSize); b++) {
      int size = Math.min(blockSize, total - b * blockSize);
      boolean split =
          (flags & UNSPLIT) == 0 && size == blockSize && width <= 16 && size / width >= 128;
      readStreams(
          frame.position(frame.getInt(HEADER + b * Integer.BYTES)),
          split ? width : 1,
          codec,
          block,
          size);
      if ((flags & BIT_SHUFFLED) != 0) {
        Shuffles.bits(block, size, width, decoded, b * blockSize);
      } else {
        Shuffles.bytes(
            block, size, (flags & BYTE_SHUFFLED) != 0 ? width : 1, decoded, b * blockSize);
      }
    }
    return decoded;
  }

  private static void readStreams(
      ByteBuffer frame, int streams, Codec codec, byte[] block, int size) throws IOException {
    int each = size / streams;
    for (int s = 0; s < streams; s++) {
      int stored = frame.getInt();
      if (stored <= 0 || stored > frame.remaining() || each * streams != size) {
        throw new IOException("a Blosc block does not fit its frame");
      }
      if (stored == each) {
        frame.get(block, s * each, each);
        continue;
      }
      byte[] compressed = new byte[stored];
      frame.get(compressed);
      byte[] stream = codec.decode(compressed, each);
      if (stream.length != each) {
        throw new IOException("a Blosc block has the wrong size");
      }
      System.arraycopy(stream, 0, block, s * each, each);
    }
  }

  private static Codec codec(int number) throws IOException {
    return switch (number) {
      case 0 -> Blosc::ownFormat;
      case 1 -> Compression::lz4;
      case 3 -> Compression::zlib;
      case 4 -> Compression::zstd;
      default ->
          throw new IOException(
              "it uses the unsupported Blosc codec " + (number == 2 ? "snappy" : number));
    };
  }

  /** BloscLZ: a control byte starts either a run of literals or a copy of earlier output. */
  private static byte[] ownFormat(byte[] encoded, int limit) {
    ByteBuffer in = ByteBuffer.wrap(encoded);
    byte[] out = new byte[limit];
    int at = 0;
    while (in.hasRemaining()) {
      int control = in.get() & (in.position() == 1 ? 31 : 0xff);
      if (control < 32) {
        in.get(out, at, control + 1);
        at += control + 1;
        continue;
      }
      int length = (control >> 5) + 2;
      for (int more = length == 9 ? 255 : 0; more == 255; length += more) {
        more = in.get() & 0xff;
      }
      int distance = ((control & 31) << 8) + (in.get() & 0xff);
      distance += distance == 8191 ? in.getShort() & 0xffff : 0;
      for (int i = 0; i < length; i++, at++) {
        out[at] = out[at - distance - 1];
      }
    }
    return Arrays.copyOf(out, at);
  }
}
