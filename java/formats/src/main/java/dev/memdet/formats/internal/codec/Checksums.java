package dev.memdet.formats.internal.codec;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.zip.CRC32C;

/** Codecs that verify and remove a checksum in the last four bytes. */
public final class Checksums {
  private Checksums() {}

  public static Codec crc32c() {
    return (encoded, _) -> {
      CRC32C sum = new CRC32C();
      sum.update(encoded, 0, encoded.length - Integer.BYTES);
      return verified(encoded, (int) sum.getValue());
    };
  }

  /**
   * HDF5's Fletcher checksum: two running sums of big-endian 16-bit words, with end-around carry.
   */
  public static Codec fletcher32() {
    return (encoded, _) -> {
      int length = encoded.length - Integer.BYTES;
      int first = 0;
      int second = 0;
      for (int i = 0; i < length; i += 2) {
        first =
            carried(
                first + ((encoded[i] & 0xff) << 8) + (i + 1 < length ? encoded[i + 1] & 0xff : 0));
        second = carried(second + first);
      }
      return verified(encoded, (second << 16) | first);
    };
  }

  private static int carried(int sum) {
    return (sum & 0xffff) + (sum >>> 16);
  }

  private static byte[] verified(byte[] encoded, int actual) throws IOException {
    int length = encoded.length - Integer.BYTES;
    if (ByteBuffer.wrap(encoded).order(ByteOrder.LITTLE_ENDIAN).getInt(length) != actual) {
      throw new IOException("its checksum does not match");
    }
    return Arrays.copyOf(encoded, length);
  }
}
