package dev.memdet;

import dev.memdet.internal.input.ArraySource;
import dev.memdet.internal.input.SegmentSource;
import dev.memdet.internal.input.SparseSource;
import dev.memdet.internal.input.VectorProduct;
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
    return SegmentSource.dense(entries, order, layout, type);
  }

  /**
   * {@return a source over a segment with any strides, such as another language's array view has}
   *
   * @param entries the memory
   * @param order the number of rows
   * @param offset where the first entry starts, in bytes
   * @param rowStride the bytes from an entry to the one below it, which may be zero or negative
   * @param columnStride the bytes from an entry to the one on its right
   * @param type the type of the entries
   * @param byteOrder their byte order
   */
  public static MatrixSource strided(
      MemorySegment entries,
      int order,
      long offset,
      long rowStride,
      long columnStride,
      ElementType type,
      ByteOrder byteOrder) {
    return new SegmentSource(entries, order, offset, rowStride, columnStride, type, byteOrder);
  }

  /**
   * {@return a view of a sparse matrix in compressed rows (CSR)} Entries that share a place add up.
   * SLQ multiplies by it as it is. An exact run fills in the zeros, one tile at a time.
   *
   * @param rowStarts where each row's entries begin, and then the number of entries
   * @param columns each entry's column, counting from 0
   * @param values each entry's value
   */
  public static MatrixSource sparse(int[] rowStarts, int[] columns, double[] values) {
    return SparseSource.of(rowStarts, columns, values);
  }

  /**
   * {@return a matrix times a vector, from one pass over the matrix on all threads} With a
   * derivative D and x = A⁻¹·y, that gives the term xᵀ·D·x of a likelihood's gradient.
   *
   * @param matrix the matrix
   * @param vector one number for each column
   */
  public static double[] multiply(MatrixSource matrix, double[] vector) {
    return VectorProduct.of(matrix, vector);
  }
}
