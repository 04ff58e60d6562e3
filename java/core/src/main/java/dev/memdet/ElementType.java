package dev.memdet;

import dev.memdet.internal.input.Decoder;
import java.lang.foreign.MemorySegment;
import java.nio.ByteOrder;

/** A type in which a matrix's entries are stored. */
public enum ElementType {
  /** IEEE 754 double precision. */
  FLOAT64(8, 0x1p-53),
  /** IEEE 754 single precision. */
  FLOAT32(4, 0x1p-24),
  /** IEEE 754 half precision. */
  FLOAT16(2, 0x1p-11),
  /** The upper half of a single-precision number. */
  BFLOAT16(2, 0x1p-8),
  /** Signed, 8 bits. */
  INT8(1, 0),
  /** Signed, 16 bits. */
  INT16(2, 0),
  /** Signed, 32 bits. */
  INT32(4, 0),
  /** Signed, 64 bits. */
  INT64(8, 0),
  /** Unsigned, 8 bits. */
  UINT8(1, 0),
  /** Unsigned, 16 bits. */
  UINT16(2, 0),
  /** Unsigned, 32 bits. */
  UINT32(4, 0),
  /** Unsigned, 64 bits. */
  UINT64(8, 0),
  /** One byte, which counts as 1 unless it is 0. */
  BOOL(1, 0);

  private final int bytes;
  private final double roundoff;

  ElementType(int bytes, double roundoff) {
    this.bytes = bytes;
    this.roundoff = roundoff;
  }

  /** {@return the size of one entry in bytes} */
  public int bytes() {
    return bytes;
  }

  /** {@return the largest relative error of rounding to this type, or 0 if it is an exact type} */
  public double roundoff() {
    return roundoff;
  }

  /**
   * Converts consecutive stored entries to doubles, as a {@link MatrixSource} has to.
   *
   * @param from the stored bytes, with any alignment
   * @param offset where the first entry starts, in bytes
   * @param byteOrder the entries' byte order
   * @param into the array to fill
   * @param index the first index to fill
   * @param count the number of entries
   */
  public void decode(
      MemorySegment from, long offset, ByteOrder byteOrder, double[] into, int index, int count) {
    Decoder.decode(this, from, offset, byteOrder, into, index, count);
  }
}
