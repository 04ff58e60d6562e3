package dev.memdet.formats.internal.codec;

/** Undoes the transpositions that group like bytes or bits of all entries before compression. */
public final class Shuffles {
  private static final int BATCH = 1024;

  private Shuffles() {}

  public static Codec ofBytes(int width) {
    return (encoded, _) -> {
      byte[] decoded = new byte[encoded.length];
      bytes(encoded, encoded.length, Math.max(1, width), decoded, 0);
      return decoded;
    };
  }

  /**
   * The input holds every entry's first byte, then every second byte, and so on, then any left
   * over.
   */
  static void bytes(byte[] planes, int length, int width, byte[] into, int at) {
    int count = length / width;
    for (int start = 0; start < count; start += BATCH) {
      int end = Math.min(count, start + BATCH);
      for (int b = 0; b < width; b++) {
        for (int i = start; i < end; i++) {
          into[at + i * width + b] = planes[b * count + i];
        }
      }
    }
    System.arraycopy(planes, count * width, into, at + count * width, length - count * width);
  }

  /**
   * The same by bits, lowest first. Blosc leaves a block alone unless its entries come in eights.
   */
  static void bits(byte[] planes, int length, int width, byte[] into, int at) {
    int groups = length / width % 8 == 0 ? length / width / 8 : 0;
    for (int group = 0; group < groups; group++) {
      for (int b = 0; b < width; b++) {
        long square = 0;
        for (int bit = 0; bit < 8; bit++) {
          square |= (planes[(8 * b + bit) * groups + group] & 0xffL) << (8 * bit);
        }
        square = transposed(square);
        for (int entry = 0; entry < 8; entry++) {
          into[at + (8 * group + entry) * width + b] = (byte) (square >>> (8 * entry));
        }
      }
    }
    int done = 8 * groups * width;
    System.arraycopy(planes, done, into, at + done, length - done);
  }

  /**
   * Transposes 8 by 8 bits, by exchanging the off-diagonal corners of blocks of order 2, 4 and 8.
   */
  private static long transposed(long square) {
    return exchanged(
        exchanged(exchanged(square, 7, 0x00aa00aa00aa00aaL), 14, 0x0000cccc0000ccccL),
        28,
        0xf0f0f0f0L);
  }

  private static long exchanged(long bits, int distance, long mask) {
    long differing = (bits ^ (bits >>> distance)) & mask;
    return bits ^ differing ^ (differing << distance);
  }
}
