package dev.memdet.internal.engine;

import static dev.memdet.internal.tile.Tile.requireShape;

import dev.memdet.internal.blas.BlasCalls;
import dev.memdet.internal.blas.Microkernel;
import dev.memdet.internal.blas.Op;
import dev.memdet.internal.blas.Solve;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.tile.Tile;
import java.util.Arrays;

/**
 * The engine on BLAS and LAPACK, on one thread. Solves and factorizations halve their triangle
 * until it is small, which leaves nearly all the work to matrix products, the fastest routine by
 * far.
 */
public sealed class CpuEngine implements Engine permits ThreadedEngine {
  /** The most columns in the result of one call, which bounds OpenBLAS's packing buffer. */
  static final int WIDEST = 4096;

  /** The longest inner dimension of one call, so that progress and cancellation are prompt. */
  static final int DEEPEST = 4 * Microkernel.DEPTH;

  private static final int RIGHT_LEAF = 32;

  /** OpenBLAS does not vectorize a solve from the left, so it pays to halve further. */
  private static final int LEFT_LEAF = 8;

  /** With no more columns than this, the further calls would cost more than they save. */
  private static final int FEW_COLUMNS = 64;

  private static final int FEW_VECTORS = 8;
  private static final int CHOLESKY_LEAF = 128;
  private static final int LOWER_LEAF = 128;
  private static final int LU_LEAF = 8;
  private static final int LU_LEAF_ENTRIES = 1 << 11;

  final BlasCalls blas = new BlasCalls();
  private final Meter meter;

  public CpuEngine(Meter meter) {
    this.meter = meter;
  }

  @Override
  public void gemm(double alpha, Tile a, Op opA, Tile b, Op opB, Tile c) {
    int depth = opA.columns(a);
    requireProduct(a, opA, b, opB, c);
    Range all = Range.upTo(c.rows());
    for (int j = 0; j < c.columns(); j += step(c.columns(), WIDEST)) {
      Range columns = new Range(j, Math.min(c.columns(), j + step(c.columns(), WIDEST)));
      for (int k = 0; k < depth; k += DEEPEST) {
        Range inner = new Range(k, Math.min(depth, k + DEEPEST));
        blas.gemm(
            alpha,
            opA.view(a, all, inner),
            opA,
            opB.view(b, inner, columns),
            opB,
            c.columns(columns));
        meter.computed(2.0 * c.rows() * columns.size() * inner.size());
      }
    }
  }

  @Override
  public void syrk(double alpha, Tile a, Tile c) {
    int n = c.rows();
    requireProduct(a, Op.PLAIN, a, Op.TRANSPOSED, c);
    if (n > WIDEST) {
      int h = half(n);
      syrk(alpha, a.rows(0, h), c.view(0, 0, h, h));
      gemm(alpha, a.rows(h, n), Op.PLAIN, a.rows(0, h), Op.TRANSPOSED, c.view(h, 0, n - h, h));
      syrk(alpha, a.rows(h, n), c.view(h, h, n - h, n - h));
      return;
    }
    for (int k = 0; k < a.columns(); k += DEEPEST) {
      Tile part = a.columns(k, Math.min(a.columns(), k + DEEPEST));
      blas.syrk(alpha, part, c);
      meter.computed((double) n * n * part.columns());
    }
  }

  @Override
  public void solve(Solve kind, Tile triangle, Tile b) {
    int n = triangle.rows();
    requireShape(triangle.columns() == n && (kind.left ? b.rows() : b.columns()) == n);
    int others = kind.left ? b.columns() : b.rows();
    int leaf = kind.left && others > FEW_COLUMNS ? LEFT_LEAF : RIGHT_LEAF;
    if (n <= leaf || (others <= FEW_VECTORS && n <= CHOLESKY_LEAF)) {
      blas.trsm(kind, triangle, b);
      meter.computed((double) n * n * others);
      return;
    }
    solveInTwo(kind, triangle, b, half(n));
  }

  /** Solves with the triangle's first {@code cut} indices and with the others in turn. */
  final void solveInTwo(Solve kind, Tile triangle, Tile b, int cut) {
    Range head = Range.upTo(cut);
    Range tail = new Range(cut, triangle.rows());
    Range first = kind.isForward() ? head : tail;
    Range second = kind.isForward() ? tail : head;
    Tile corner = kind.lower ? triangle.view(tail, head) : triangle.view(head, tail);
    Op op = kind.transposed ? Op.TRANSPOSED : Op.PLAIN;
    if (kind.left) {
      solve(kind, triangle.view(first, first), b.rows(first));
      gemm(-1, corner, op, b.rows(first), Op.PLAIN, b.rows(second));
      solve(kind, triangle.view(second, second), b.rows(second));
    } else {
      solve(kind, triangle.view(first, first), b.columns(first));
      gemm(-1, b.columns(first), Op.PLAIN, corner, op, b.columns(second));
      solve(kind, triangle.view(second, second), b.columns(second));
    }
  }

  @Override
  public int cholesky(Tile a) {
    int n = a.rows();
    if (n <= CHOLESKY_LEAF) {
      int failed = blas.potrf(a);
      meter.computed((double) n * n * n / 3);
      int positive = 0;
      // OpenBLAS lets NaN pass.
      while (positive < (failed == 0 ? n : failed - 1) && a.get(positive, positive) > 0) {
        positive++;
      }
      return positive;
    }
    int h = half(n);
    int positive = cholesky(a.view(0, 0, h, h));
    if (positive < h) {
      return positive;
    }
    solve(Solve.LOWER_TRANSPOSED_RIGHT, a.view(0, 0, h, h), a.view(h, 0, n - h, h));
    syrk(-1, a.view(h, 0, n - h, h), a.view(h, h, n - h, n - h));
    return h + cholesky(a.view(h, h, n - h, n - h));
  }

  @Override
  public int[] ldl(Tile a, double[] subdiagonal) {
    return new BlockedLdl(this, meter, a, subdiagonal).factor();
  }

  /** C −= A·Bᵀ in the lower triangle. It may overwrite entries above the diagonal. */
  void subtractLower(Tile a, Tile b, Tile c) {
    int n = c.rows();
    if (n <= LOWER_LEAF) {
      blas.gemm(-1, a, Op.PLAIN, b, Op.TRANSPOSED, c);
      meter.computed((double) n * n * a.columns());
      return;
    }
    Range head = Range.upTo(half(n));
    Range tail = new Range(head.end(), n);
    subtractLower(a.rows(head), b.rows(head), c.view(head, head));
    gemm(-1, a.rows(tail), Op.PLAIN, b.rows(head), Op.TRANSPOSED, c.view(tail, head));
    subtractLower(a.rows(tail), b.rows(tail), c.view(tail, tail));
  }

  @Override
  public int[] lu(Tile a) {
    int m = a.rows();
    int n = a.columns();
    requireShape(m >= n);
    if (n <= LU_LEAF || m * (long) n <= LU_LEAF_ENTRIES) {
      int[] swaps = blas.getf2(a);
      meter.computed((m - n / 3.0) * n * n);
      return swaps;
    }
    int h = half(n);
    int[] left = lu(a.columns(0, h));
    swapRows(a.columns(h, n), left);
    solve(Solve.UNIT_LOWER_LEFT, a.view(0, 0, h, h), a.view(0, h, h, n - h));
    subtractProduct(a.view(h, 0, m - h, h), a.view(0, h, h, n - h), a.view(h, h, m - h, n - h));
    int[] right = lu(a.view(h, h, m - h, n - h));
    swapRows(a.view(h, 0, m - h, h), right);
    int[] swaps = Arrays.copyOf(left, n);
    for (int i = h; i < n; i++) {
      swaps[i] = h + right[i - h];
    }
    return swaps;
  }

  @Override
  public void swapRows(Tile a, int[] swaps) {
    if (swaps.length > 0) {
      blas.laswp(a, swaps);
    }
  }

  @Override
  public void swapColumns(Tile a, int[] swaps) {
    for (int j = 0; j < swaps.length; j++) {
      if (swaps[j] != j) {
        blas.swap(a.columns(j, j + 1), a.columns(swaps[j], swaps[j] + 1));
      }
    }
  }

  @Override
  public void scaleColumns(Tile a, double[] factors) {
    for (int j = 0; j < a.columns(); j++) {
      blas.scal(factors[j], a.columns(j, j + 1));
    }
  }

  @Override
  public void rotateColumns(Tile pair, double cosine, double sine) {
    blas.rot(pair.columns(0, 1), pair.columns(1, 2), cosine, -sine);
  }

  /** The largest absolute value in a column. It may pass over a NaN. */
  public double largest(Tile column) {
    return Math.abs(column.get(blas.iamax(column), 0));
  }

  /** About half, and a multiple of the vector length. */
  private static int half(int n) {
    return n < 32 ? n / 2 : (n / 2 + 15) & -16;
  }

  /** The size of even pieces of at most {@code most}. */
  private static int step(int length, int most) {
    return Math.ceilDiv(length, Math.ceilDiv(length, most));
  }

  static void requireProduct(Tile a, Op opA, Tile b, Op opB, Tile c) {
    requireShape(
        opA.rows(a) == c.rows() && opB.rows(b) == opA.columns(a) && opB.columns(b) == c.columns());
  }
}
