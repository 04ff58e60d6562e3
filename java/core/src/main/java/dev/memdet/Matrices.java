package dev.memdet;

import dev.memdet.internal.input.ArraySource;
import dev.memdet.internal.input.SegmentSource;
import java.lang.foreign.MemorySegment;
import java.nio.ByteOrder;

/**
 * Sources over matrices in memory. None of them copies or changes its argument. Each throws {@link
 * MemdetException} if its argument is not a square matrix of the stated order.
 */
public final class Matrices {
  private Matrices() {}

  /**
   * {@return a source over an array of rows}
   *
   * @param rows the matrix
   */
  public static MatrixSource of(double[][] rows) {
    return ArraySource.of(rows);
  }

  /**
   * {@return a source over an array of rows}
   *
   * @param rows the matrix
   */
  public static MatrixSource of(float[][] rows) {
    return ArraySource.of(rows);
  }

  /**
   * {@return a source over a flat array}
   *
   * @param entries the order² entries
   * @param order the number of rows
   * @param layout the order of the entries
   */
  public static MatrixSource of(double[] entries, int order, Layout layout) {
    return of(MemorySegment.ofArray(entries), order, layout, ElementType.FLOAT64);
  }

  /**
   * {@return a source over a flat array}
   *
   * @param entries the order² entries
   * @param order the number of rows
   * @param layout the order of the entries
   */
  public static MatrixSource of(float[] entries, int order, Layout layout) {
    return of(MemorySegment.ofArray(entries), order, layout, ElementType.FLOAT32);
  }

  /**
   * {@return a source over a segment in this machine's byte order} The segment may be confined to
   * the thread that calls Memdet.
   *
   * @param entries the order² entries
   * @param order the number of rows
   * @param layout the order of the entries
   * @param type the type of the entries
   */
  public static MatrixSource of(MemorySegment entries, int order, Layout layout, ElementType type) {
    return new SegmentSource(entries, order, layout, type, ByteOrder.nativeOrder());
  }
}
