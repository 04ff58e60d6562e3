package dev.memdet.internal.input;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_SHORT_UNALIGNED;

import dev.memdet.ElementType;
import java.lang.foreign.MemorySegment;
import java.nio.ByteOrder;

/**
 * Converts stored entries to doubles. Each width is first copied in bulk to an array, which swaps
 * its bytes, and leaves a loop between arrays that the JIT compiler vectorizes.
 */
public final class Decoder {
  /** Entries converted at a time: few enough to stay in the first-level cache. */
  private static final int BATCH = 1024;

  private Decoder() {}

  public static void decode(
      ElementType type,
      MemorySegment from,
      long offset,
      ByteOrder order,
      double[] into,
      int index,
      int count) {
    if (type == ElementType.FLOAT64) {
      MemorySegment.copy(from, JAVA_DOUBLE_UNALIGNED.withOrder(order), offset, into, index, count);
      return;
    }
    int size = Math.min(count, BATCH);
    Object batch =
        switch (type.bytes()) {
          case 1 -> new byte[size];
          case 2 -> new short[size];
          case 4 -> new int[size];
          default -> new long[size];
        };
    var layout =
        switch (type.bytes()) {
          case 1 -> JAVA_BYTE;
          case 2 -> JAVA_SHORT_UNALIGNED.withOrder(order);
          case 4 -> JAVA_INT_UNALIGNED.withOrder(order);
          default -> JAVA_LONG_UNALIGNED.withOrder(order);
        };
    for (int done = 0; done < count; done += BATCH) {
      int n = Math.min(BATCH, count - done);
      MemorySegment.copy(from, layout, offset + (long) done * type.bytes(), batch, 0, n);
      switch (type) {
        case FLOAT32 -> floats((int[]) batch, into, index + done, n);
        case FLOAT16 -> halves((short[]) batch, into, index + done, n);
        case BFLOAT16 -> upperHalves((short[]) batch, into, index + done, n);
        default -> integers(type, batch, into, index + done, n);
      }
    }
  }

  private static void floats(int[] bits, double[] into, int index, int count) {
    for (int i = 0; i < count; i++) {
      into[index + i] = Float.intBitsToFloat(bits[i]);
    }
  }

  private static void halves(short[] bits, double[] into, int index, int count) {
    for (int i = 0; i < count; i++) {
      into[index + i] = Float.float16ToFloat(bits[i]);
    }
  }

  private static void upperHalves(short[] bits, double[] into, int index, int count) {
    for (int i = 0; i < count; i++) {
      into[index + i] = Float.intBitsToFloat(bits[i] << 16);
    }
  }

  private static void integers(ElementType type, Object bits, double[] into, int index, int count) {
    for (int i = 0; i < count; i++) {
      into[index + i] =
          switch (type) {
            case BOOL -> ((byte[]) bits)[i] == 0 ? 0 : 1;
            case INT8 -> ((byte[]) bits)[i];
            case UINT8 -> Byte.toUnsignedInt(((byte[]) bits)[i]);
            case INT16 -> ((short[]) bits)[i];
            case UINT16 -> Short.toUnsignedInt(((short[]) bits)[i]);
            case INT32 -> ((int[]) bits)[i];
            case UINT32 -> (double) Integer.toUnsignedLong(((int[]) bits)[i]);
            case INT64 -> (double) ((long[]) bits)[i];
            case UINT64 -> unsigned(((long[]) bits)[i]);
            default -> throw new IllegalArgumentException(type + " is not an integer type");
          };
    }
  }

  /** Halving keeps the lowest bit, so that the result is rounded once. */
  private static double unsigned(long bits) {
    return bits >= 0 ? (double) bits : 2 * (double) ((bits >>> 1) | (bits & 1));
  }
}
