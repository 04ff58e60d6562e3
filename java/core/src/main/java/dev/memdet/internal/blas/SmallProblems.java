package dev.memdet.internal.blas;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;

import dev.memdet.Remedy;
import dev.memdet.bindings.blas.Blas;
import dev.memdet.internal.host.Failures;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * LAPACK's eigenvalue and least-squares routines, for the small arrays of kernels and estimators.
 */
public final class SmallProblems {
  /** Eigenvalues in ascending order, and a unit vector for each. */
  @SuppressWarnings("ArrayRecordComponent") // A pair of results, never compared.
  public record Eigen(double[] values, double[][] vectors) {}

  private SmallProblems() {}

  /** Of a symmetric matrix, given by its lower triangle. */
  public static Eigen eigen(double[][] symmetric) {
    int n = symmetric.length;
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment a = arena.allocateFrom(JAVA_DOUBLE, flat(symmetric));
      MemorySegment values = arena.allocate(JAVA_DOUBLE, n);
      MemorySegment work = arena.allocate(JAVA_DOUBLE, 66L * n);
      MemorySegment[] p = BlasCalls.integers(arena, 'V', 'U', n, 66 * n, 0);
      call(() -> Blas.dsyev_(p[0], p[1], p[2], a, p[2], values, work, p[3], p[4], 1, 1), p[4]);
      double[][] vectors = new double[n][];
      Arrays.setAll(vectors, k -> a.asSlice(8L * k * n, 8L * n).toArray(JAVA_DOUBLE));
      return new Eigen(values.toArray(JAVA_DOUBLE), vectors);
    }
  }

  /**
   * The x that brings Σ xₖ·columns[k] closest to y. It scales the columns and uses the singular
   * value decomposition, since normal equations lose all accuracy on nearly dependent columns.
   */
  public static double[] leastSquares(double[][] columns, double[] y) {
    int m = y.length;
    int n = columns.length;
    double[] sizes = new double[n];
    Arrays.setAll(
        sizes, k -> Arrays.stream(columns[k]).map(Math::abs).reduce(Double.MIN_NORMAL, Math::max));
    double[] scaled = flat(columns);
    Arrays.setAll(scaled, i -> scaled[i] / sizes[i / m]);
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment a = arena.allocateFrom(JAVA_DOUBLE, scaled);
      MemorySegment b = arena.allocateFrom(JAVA_DOUBLE, y);
      MemorySegment singular = arena.allocate(JAVA_DOUBLE, n);
      MemorySegment cutoff = arena.allocateFrom(JAVA_DOUBLE, -1);
      MemorySegment work = arena.allocate(JAVA_DOUBLE, m + 70L * n);
      MemorySegment[] p = BlasCalls.integers(arena, m, n, 1, 0, m + 70 * n, 0);
      call(
          () ->
              Blas.dgelss_(
                  p[0], p[1], p[2], a, p[0], b, p[0], singular, cutoff, p[3], work, p[4], p[5]),
          p[5]);
      return IntStream.range(0, n)
          .mapToDouble(k -> b.getAtIndex(JAVA_DOUBLE, k) / sizes[k])
          .toArray();
    }
  }

  private static void call(Runnable routine, MemorySegment info) {
    BlasLibrary.get().call(routine);
    if (BlasCalls.info(info) > 0) {
      throw Failures.numerical(
          "An eigenvalue iteration did not converge. Scale the matrix towards 1 (%s).",
          Remedy.SCALE);
    }
  }

  private static double[] flat(double[][] lines) {
    return Arrays.stream(lines).flatMapToDouble(Arrays::stream).toArray();
  }
}
