package dev.memdet.internal.solve;

import dev.memdet.internal.host.Failures;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;

/** Checks a caller's right-hand sides, and moves them to and from a {@link Substitution}. */
final class RightHandSides {
  private RightHandSides() {}

  static void check(double[][] vectors, int order) {
    for (double[] vector : vectors) {
      if (vector.length != order) {
        throw Failures.input(
            "A right-hand side has %d entries, but the matrix has order %d.", vector.length, order);
      }
      for (int i = 0; i < order; i++) {
        if (!Double.isFinite(vector[i])) {
          throw Failures.input(
              "A right-hand side has %s in row %d (counting from 0).", vector[i], i);
        }
      }
    }
  }

  /** How many columns of doubles a segment holds. Their solutions must be able to replace them. */
  static int count(MemorySegment columns, int order) {
    long bytes = (long) order * Double.BYTES;
    if (columns.isReadOnly()
        || (bytes == 0 ? columns.byteSize() : columns.byteSize() % bytes) != 0) {
      throw Failures.input(
          "The right-hand sides must be a writable segment of whole columns of %d doubles, not %d"
              + " bytes.",
          order, columns.byteSize());
    }
    return Math.toIntExact(columns.byteSize() / Math.max(1, bytes));
  }

  static Substitution.Transfer readerOf(double[][] vectors) {
    return (k, b) -> System.arraycopy(vectors[k], 0, b, 0, b.length);
  }

  static Substitution.Transfer readerOf(MemorySegment columns) {
    return (k, b) ->
        MemorySegment.copy(
            columns, ValueLayout.JAVA_DOUBLE_UNALIGNED, offset(k, b), b, 0, b.length);
  }

  static Substitution.Transfer writerOf(double[][] vectors) {
    return (k, x) -> System.arraycopy(x, 0, vectors[k], 0, x.length);
  }

  static Substitution.Transfer writerOf(MemorySegment columns) {
    return (k, x) ->
        MemorySegment.copy(
            x, 0, columns, ValueLayout.JAVA_DOUBLE_UNALIGNED, offset(k, x), x.length);
  }

  private static long offset(int column, double[] entries) {
    return (long) column * entries.length * Double.BYTES;
  }
}
