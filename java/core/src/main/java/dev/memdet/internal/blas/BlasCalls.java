package dev.memdet.internal.blas;

import static java.lang.foreign.ValueLayout.JAVA_INT;

import dev.memdet.Layout;
import dev.memdet.Precision;
import dev.memdet.bindings.blas.Blas;
import dev.memdet.internal.tile.Entries;
import dev.memdet.internal.tile.Tile;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Objects;

/**
 * One native call for each method, in the tiles' precision. LAPACK is called through its Fortran
 * entry points, which every build has and which, unlike LAPACKE's, do not scan their input.
 */
public final class BlasCalls {
  /** The workspace of LAPACK's LDL for each row. Narrower blocks are slow with AVX2. */
  private static final int LDL_BLOCK = 32;

  private final BlasLibrary library = BlasLibrary.get();

  public void gemm(double alpha, Tile a, Op opA, Tile b, Op opB, Tile c) {
    int order = Blas.CblasColMajor();
    int ta = transpose(opA == Op.TRANSPOSED);
    int tb = transpose(opB == Op.TRANSPOSED);
    int m = c.rows();
    int n = c.columns();
    int k = opA.columns(a);
    call(
        c,
        () ->
            Blas.cblas_dgemm(
                order,
                ta,
                tb,
                m,
                n,
                k,
                alpha,
                a.memory(),
                a.stride(),
                b.memory(),
                b.stride(),
                1,
                c.memory(),
                c.stride()),
        () ->
            Blas.cblas_sgemm(
                order,
                ta,
                tb,
                m,
                n,
                k,
                (float) alpha,
                a.memory(),
                a.stride(),
                b.memory(),
                b.stride(),
                1,
                c.memory(),
                c.stride()));
  }

  public void syrk(double alpha, Tile a, Tile c) {
    int order = Blas.CblasColMajor();
    int lower = Blas.CblasLower();
    int plain = Blas.CblasNoTrans();
    int n = c.rows();
    int k = a.columns();
    call(
        c,
        () ->
            Blas.cblas_dsyrk(
                order,
                lower,
                plain,
                n,
                k,
                alpha,
                a.memory(),
                a.stride(),
                1,
                c.memory(),
                c.stride()),
        () ->
            Blas.cblas_ssyrk(
                order,
                lower,
                plain,
                n,
                k,
                (float) alpha,
                a.memory(),
                a.stride(),
                1,
                c.memory(),
                c.stride()));
  }

  public void trsm(Solve kind, Tile t, Tile b) {
    int order = Blas.CblasColMajor();
    int side = kind.left ? Blas.CblasLeft() : Blas.CblasRight();
    int half = kind.lower ? Blas.CblasLower() : Blas.CblasUpper();
    int op = transpose(kind.transposed);
    int unit = kind.unit ? Blas.CblasUnit() : Blas.CblasNonUnit();
    int m = b.rows();
    int n = b.columns();
    if ((kind.left ? n : m) == 1) {
      trsv(half, transpose(kind.transposed == kind.left), unit, t, b, kind.left ? 1 : b.stride());
      return;
    }
    call(
        b,
        () ->
            Blas.cblas_dtrsm(
                order,
                side,
                half,
                op,
                unit,
                m,
                n,
                1,
                t.memory(),
                t.stride(),
                b.memory(),
                b.stride()),
        () ->
            Blas.cblas_strsm(
                order,
                side,
                half,
                op,
                unit,
                m,
                n,
                1,
                t.memory(),
                t.stride(),
                b.memory(),
                b.stride()));
  }

  /** For one vector, trsm would spend most of its time packing the triangle. */
  private void trsv(int half, int op, int unit, Tile t, Tile x, int step) {
    int order = Blas.CblasColMajor();
    call(
        x,
        () ->
            Blas.cblas_dtrsv(
                order, half, op, unit, t.rows(), t.memory(), t.stride(), x.memory(), step),
        () ->
            Blas.cblas_strsv(
                order, half, op, unit, t.rows(), t.memory(), t.stride(), x.memory(), step));
  }

  /** Only OpenBLAS has this one. */
  public void omatcopy(Tile from, Tile into) {
    int order = Blas.CblasColMajor();
    int op = Blas.CblasTrans();
    int m = from.rows();
    int n = from.columns();
    call(
        into,
        () ->
            Blas.cblas_domatcopy(
                order, op, m, n, 1, from.memory(), from.stride(), into.memory(), into.stride()),
        () ->
            Blas.cblas_somatcopy(
                order, op, m, n, 1, from.memory(), from.stride(), into.memory(), into.stride()));
  }

  public void scal(double factor, Tile x) {
    call(
        x,
        () -> Blas.cblas_dscal(x.rows(), factor, x.memory(), 1),
        () -> Blas.cblas_sscal(x.rows(), (float) factor, x.memory(), 1));
  }

  /** y += α·A·x. Here and below, a vector is a row or a column. */
  public void gemv(double alpha, Tile a, Tile x, Tile y) {
    Tile.requireShape(length(x) == a.columns() && length(y) == a.rows());
    int order = Blas.CblasColMajor();
    int plain = Blas.CblasNoTrans();
    int m = a.rows();
    int n = a.columns();
    call(
        a,
        () ->
            Blas.cblas_dgemv(
                order,
                plain,
                m,
                n,
                alpha,
                a.memory(),
                a.stride(),
                x.memory(),
                step(x),
                1,
                y.memory(),
                step(y)),
        () ->
            Blas.cblas_sgemv(
                order,
                plain,
                m,
                n,
                (float) alpha,
                a.memory(),
                a.stride(),
                x.memory(),
                step(x),
                1,
                y.memory(),
                step(y)));
  }

  /** The index of the entry that is largest in absolute value. */
  public int iamax(Tile x) {
    return (int)
        (x.precision() == Precision.FLOAT64
            ? Blas.cblas_idamax(length(x), x.memory(), step(x))
            : Blas.cblas_isamax(length(x), x.memory(), step(x)));
  }

  public void copy(Tile x, Tile y) {
    Tile.requireShape(length(x) == length(y));
    call(
        x,
        () -> Blas.cblas_dcopy(length(x), x.memory(), step(x), y.memory(), step(y)),
        () -> Blas.cblas_scopy(length(x), x.memory(), step(x), y.memory(), step(y)));
  }

  public void swap(Tile x, Tile y) {
    Tile.requireShape(length(x) == length(y));
    call(
        x,
        () -> Blas.cblas_dswap(length(x), x.memory(), step(x), y.memory(), step(y)),
        () -> Blas.cblas_sswap(length(x), x.memory(), step(x), y.memory(), step(y)));
  }

  /** (x, y) ← (p·x + e·y, e·x + q·y). */
  public void rotm(Tile x, Tile y, double p, double e, double q) {
    try (Arena arena = Arena.ofConfined()) {
      // The −1 says that all four entries follow.
      MemorySegment h = arena.allocate(5 * Double.BYTES, Double.BYTES);
      Entries.store(
          new double[] {-1, p, e, e, q}, Layout.COLUMN_MAJOR, Tile.dense(h, 5, 1, x.precision()));
      call(
          x,
          () -> Blas.cblas_drotm(x.rows(), x.memory(), 1, y.memory(), 1, h),
          () -> Blas.cblas_srotm(x.rows(), x.memory(), 1, y.memory(), 1, h));
    }
  }

  /** (x, y) ← (c·x + s·y, c·y − s·x). */
  public void rot(Tile x, Tile y, double c, double s) {
    call(
        x,
        () -> Blas.cblas_drot(x.rows(), x.memory(), 1, y.memory(), 1, c, s),
        () -> Blas.cblas_srot(x.rows(), x.memory(), 1, y.memory(), 1, (float) c, (float) s));
  }

  /** Returns 0, or the first pivot that is not positive, counting from 1. */
  public int potrf(Tile a) {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment[] p = integers(arena, 'L', a.rows(), a.stride(), 0);
      call(
          a,
          () -> Blas.dpotrf_(p[0], p[1], a.memory(), p[2], p[3], 1),
          () -> Blas.spotrf_(p[0], p[1], a.memory(), p[2], p[3], 1));
      return info(p[3]);
    }
  }

  /** With rook pivoting, which unlike Bunch and Kaufman's keeps L bounded. */
  public int[] sytrf(Tile a, double[] subdiagonal) {
    int n = a.rows();
    try (Arena arena = Arena.ofConfined()) {
      int size = a.precision().bytes();
      int length = n * Math.min(n, LDL_BLOCK);
      MemorySegment[] p = integers(arena, 'L', n, a.stride(), length, 0);
      MemorySegment work = arena.allocate((long) length * size, size);
      Tile e = Tile.dense(arena.allocate((long) n * size, size), n, 1, a.precision());
      MemorySegment pivots = arena.allocate(JAVA_INT, n);
      call(
          a,
          () ->
              Blas.dsytrf_rk_(
                  p[0], p[1], a.memory(), p[2], e.memory(), pivots, work, p[3], p[4], 1),
          () ->
              Blas.ssytrf_rk_(
                  p[0], p[1], a.memory(), p[2], e.memory(), pivots, work, p[3], p[4], 1));
      info(p[4]);
      for (int i = 0; i < n; i++) {
        subdiagonal[i] = pivots.getAtIndex(JAVA_INT, i) < 0 ? e.get(i, 0) : 0;
      }
      return swaps(pivots);
    }
  }

  /** The unblocked LU. OpenBLAS's blocked one needs more stack than a Java thread may have. */
  public int[] getf2(Tile a) {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment[] p = integers(arena, a.rows(), a.columns(), a.stride(), 0);
      MemorySegment pivots = arena.allocate(JAVA_INT, a.columns());
      call(
          a,
          () -> Blas.dgetf2_(p[0], p[1], a.memory(), p[2], pivots, p[3]),
          () -> Blas.sgetf2_(p[0], p[1], a.memory(), p[2], pivots, p[3]));
      info(p[3]);
      return swaps(pivots);
    }
  }

  public void laswp(Tile a, int[] swaps) {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment[] p = integers(arena, a.columns(), a.stride(), 1, swaps.length);
      MemorySegment pivots = arena.allocateFrom(JAVA_INT, pivots(swaps, a.rows()));
      call(
          a,
          () -> Blas.dlaswp_(p[0], a.memory(), p[1], p[2], p[3], pivots, p[2]),
          () -> Blas.slaswp_(p[0], a.memory(), p[1], p[2], p[3], pivots, p[2]));
    }
  }

  private void call(Tile result, Runnable float64, Runnable float32) {
    if (!result.isEmpty()) {
      library.call(result.precision() == Precision.FLOAT64 ? float64 : float32);
    }
  }

  /** Fortran takes scalars by address. A letter is the first byte of a little-endian integer. */
  static MemorySegment[] integers(Arena arena, int... values) {
    MemorySegment all = arena.allocateFrom(JAVA_INT, values);
    MemorySegment[] each = new MemorySegment[values.length];
    for (int i = 0; i < values.length; i++) {
      each[i] = all.asSlice(i * JAVA_INT.byteSize());
    }
    return each;
  }

  static int info(MemorySegment pointer) {
    int info = pointer.get(JAVA_INT, 0);
    if (info < 0) {
      throw new IllegalStateException("LAPACK refused argument " + -info);
    }
    return info;
  }

  /** LAPACK counts from 1, and checks no bounds. */
  private static int[] pivots(int[] swaps, int rows) {
    int[] pivots = new int[swaps.length];
    for (int i = 0; i < swaps.length; i++) {
      pivots[i] = Objects.checkIndex(swaps[i], rows) + 1;
    }
    return pivots;
  }

  private static int[] swaps(MemorySegment pivots) {
    int[] swaps = pivots.toArray(JAVA_INT);
    for (int i = 0; i < swaps.length; i++) {
      swaps[i] = Math.abs(swaps[i]) - 1;
    }
    return swaps;
  }

  private static int length(Tile vector) {
    return vector.rows() * vector.columns();
  }

  private static int step(Tile vector) {
    return vector.columns() == 1 ? 1 : vector.stride();
  }

  private static int transpose(boolean transposed) {
    return transposed ? Blas.CblasTrans() : Blas.CblasNoTrans();
  }
}
