package dev.memdet.formats.internal.codec;

import com.github.luben.zstd.Zstd;
import io.airlift.compress.v3.lz4.Lz4Decompressor;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.zip.GZIPInputStream;
import java.util.zip.InflaterInputStream;

/** The general-purpose compressors, each held to a limit on its output. */
public final class Compression {
  private Compression() {}

  public static byte[] zlib(byte[] encoded, int limit) throws IOException {
    try (InputStream in = new InflaterInputStream(new ByteArrayInputStream(encoded))) {
      return drain(in, limit);
    }
  }

  public static byte[] gzip(byte[] encoded, int limit) throws IOException {
    try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(encoded), 1 << 16)) {
      return drain(in, limit);
    }
  }

  public static byte[] zstd(byte[] encoded, int limit) {
    byte[] decoded = new byte[limit];
    return trimmed(
        decoded, (int) Zstd.decompressByteArray(decoded, 0, limit, encoded, 0, encoded.length));
  }

  /** The library for LZF reaches for sun.misc.Unsafe, about which the JVM prints warnings. */
  public static byte[] lzf(byte[] encoded, int limit) {
    byte[] decoded = new byte[limit];
    int size = 0;
    for (int at = 0; at < encoded.length; ) {
      int control = Byte.toUnsignedInt(encoded[at++]);
      if (control < 32) {
        System.arraycopy(encoded, at, decoded, size, control + 1);
        at += control + 1;
        size += control + 1;
      } else {
        int end =
            size + 2 + (control >> 5) + (control >> 5 == 7 ? Byte.toUnsignedInt(encoded[at++]) : 0);
        for (int back = ((control & 31) << 8) + Byte.toUnsignedInt(encoded[at++]) + 1;
            size < end;
            size++) {
          decoded[size] = decoded[size - back];
        }
      }
    }
    return trimmed(decoded, size);
  }

  /** An LZ4 block after its decoded size in four bytes, as numcodecs writes it. */
  public static byte[] sizedLz4(byte[] encoded, int limit) {
    return lz4(Arrays.copyOfRange(encoded, Integer.BYTES, encoded.length), limit);
  }

  static byte[] lz4(byte[] encoded, int limit) {
    byte[] decoded = new byte[limit];
    return trimmed(
        decoded,
        Lz4Decompressor.create().decompress(encoded, 0, encoded.length, decoded, 0, limit));
  }

  /** Reading on to the end is what makes the stream verify its checksum. */
  private static byte[] drain(InputStream in, int limit) throws IOException {
    byte[] decoded = new byte[limit];
    int count = in.readNBytes(decoded, 0, limit);
    if (in.read() >= 0) {
      throw new IOException("it decompresses to more than " + limit + " bytes");
    }
    return trimmed(decoded, count);
  }

  private static byte[] trimmed(byte[] bytes, int length) {
    return length == bytes.length ? bytes : Arrays.copyOf(bytes, length);
  }
}
