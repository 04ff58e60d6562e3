package dev.memdet.internal.cuda;

import static dev.memdet.internal.cuda.CudaLibraries.check;

import dev.memdet.Precision;
import dev.memdet.bindings.cuda.Cuda;
import dev.memdet.internal.blas.Op;
import dev.memdet.internal.blas.Solve;
import dev.memdet.internal.tile.Tile;
import java.lang.foreign.MemorySegment;

/** One cuBLAS call for each method, on tiles in device memory. */
final class Cublas {
  private final MemorySegment handle;

  /** cuBLAS reads scalars from the host during the call, so these can be used again at once. */
  private final MemorySegment scalars;

  Cublas(DeviceResources resources, MemorySegment stream) {
    handle = resources.create("cublasCreate", Cuda::cublasCreate_v2, Cuda::cublasDestroy_v2);
    check(Cuda.cublasSetStream_v2(handle, stream), "cublasSetStream");
    scalars = resources.pinned(2 * Double.BYTES);
  }

  void gemm(double alpha, Tile a, Op opA, Tile b, Op opB, Tile c) {
    int ta = transpose(opA == Op.TRANSPOSED);
    int tb = transpose(opB == Op.TRANSPOSED);
    MemorySegment x = scalar(0, alpha, c);
    MemorySegment one = scalar(1, 1, c);
    int k = opA.columns(a);
    check(
        isWide(c)
            ? Cuda.cublasDgemm_v2_64(
                handle,
                ta,
                tb,
                c.rows(),
                c.columns(),
                k,
                x,
                a.memory(),
                a.stride(),
                b.memory(),
                b.stride(),
                one,
                c.memory(),
                c.stride())
            : Cuda.cublasSgemm_v2_64(
                handle,
                ta,
                tb,
                c.rows(),
                c.columns(),
                k,
                x,
                a.memory(),
                a.stride(),
                b.memory(),
                b.stride(),
                one,
                c.memory(),
                c.stride()),
        "cublasXgemm");
  }

  void syrk(double alpha, Tile a, Tile c) {
    int lower = Cuda.CUBLAS_FILL_MODE_LOWER();
    MemorySegment x = scalar(0, alpha, c);
    MemorySegment one = scalar(1, 1, c);
    check(
        isWide(c)
            ? Cuda.cublasDsyrk_v2_64(
                handle,
                lower,
                transpose(false),
                c.rows(),
                a.columns(),
                x,
                a.memory(),
                a.stride(),
                one,
                c.memory(),
                c.stride())
            : Cuda.cublasSsyrk_v2_64(
                handle,
                lower,
                transpose(false),
                c.rows(),
                a.columns(),
                x,
                a.memory(),
                a.stride(),
                one,
                c.memory(),
                c.stride()),
        "cublasXsyrk");
  }

  void trsm(Solve kind, Tile t, Tile b) {
    int side = kind.left ? Cuda.CUBLAS_SIDE_LEFT() : Cuda.CUBLAS_SIDE_RIGHT();
    int half = kind.lower ? Cuda.CUBLAS_FILL_MODE_LOWER() : Cuda.CUBLAS_FILL_MODE_UPPER();
    int op = transpose(kind.transposed);
    int unit = kind.unit ? Cuda.CUBLAS_DIAG_UNIT() : Cuda.CUBLAS_DIAG_NON_UNIT();
    MemorySegment one = scalar(0, 1, b);
    check(
        isWide(b)
            ? Cuda.cublasDtrsm_v2_64(
                handle,
                side,
                half,
                op,
                unit,
                b.rows(),
                b.columns(),
                one,
                t.memory(),
                t.stride(),
                b.memory(),
                b.stride())
            : Cuda.cublasStrsm_v2_64(
                handle,
                side,
                half,
                op,
                unit,
                b.rows(),
                b.columns(),
                one,
                t.memory(),
                t.stride(),
                b.memory(),
                b.stride()),
        "cublasXtrsm");
  }

  void scal(double factor, Tile x) {
    MemorySegment alpha = scalar(0, factor, x);
    check(
        isWide(x)
            ? Cuda.cublasDscal_v2_64(handle, x.rows(), alpha, x.memory(), 1)
            : Cuda.cublasSscal_v2_64(handle, x.rows(), alpha, x.memory(), 1),
        "cublasXscal");
  }

  void swap(Tile x, Tile y) {
    check(
        isWide(x)
            ? Cuda.cublasDswap_v2_64(handle, x.rows(), x.memory(), 1, y.memory(), 1)
            : Cuda.cublasSswap_v2_64(handle, x.rows(), x.memory(), 1, y.memory(), 1),
        "cublasXswap");
  }

  /** (x, y) ← (c·x + s·y, c·y − s·x). */
  void rot(Tile x, Tile y, double cosine, double sine) {
    MemorySegment c = scalar(0, cosine, x);
    MemorySegment s = scalar(1, sine, x);
    check(
        isWide(x)
            ? Cuda.cublasDrot_v2_64(handle, x.rows(), x.memory(), 1, y.memory(), 1, c, s)
            : Cuda.cublasSrot_v2_64(handle, x.rows(), x.memory(), 1, y.memory(), 1, c, s),
        "cublasXrot");
  }

  private MemorySegment scalar(int index, double value, Tile like) {
    Tile one = Tile.dense(scalars.asSlice((long) index * Double.BYTES), 1, 1, like.precision());
    one.set(0, 0, value);
    return one.memory();
  }

  private static boolean isWide(Tile tile) {
    return tile.precision() == Precision.FLOAT64;
  }

  private static int transpose(boolean transposed) {
    return transposed ? Cuda.CUBLAS_OP_T() : Cuda.CUBLAS_OP_N();
  }
}
