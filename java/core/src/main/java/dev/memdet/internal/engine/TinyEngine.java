package dev.memdet.internal.engine;

import dev.memdet.internal.blas.Op;
import dev.memdet.internal.blas.Solve;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.tile.Tile;

/**
 * The engine in plain loops, for matrices so small that loading and linking a native library would
 * take thousands of times longer than the arithmetic. Only LDL, which few of them need, goes to
 * LAPACK.
 */
public final class TinyEngine implements Engine {
  /** Up to this order, the arithmetic takes microseconds either way. */
  public static final int LARGEST_ORDER = 12;

  private final Meter meter;

  public TinyEngine(Meter meter) {
    this.meter = meter;
  }

  @Override
  public void gemm(double alpha, Tile a, Op opA, Tile b, Op opB, Tile c) {
    for (int j = 0; j < c.columns(); j++) {
      for (int i = 0; i < c.rows(); i++) {
        double sum = 0;
        for (int k = 0; k < opA.columns(a); k++) {
          sum += opA.get(a, i, k) * opB.get(b, k, j);
        }
        c.set(i, j, c.get(i, j) + alpha * sum);
      }
    }
    meter.computed(2.0 * c.rows() * c.columns() * opA.columns(a));
  }

  @Override
  public void syrk(double alpha, Tile a, Tile c) {
    for (int j = 0; j < c.columns(); j++) {
      gemm(
          alpha,
          a.rows(j, a.rows()),
          Op.PLAIN,
          a.rows(j, j + 1),
          Op.TRANSPOSED,
          c.view(j, j, c.rows() - j, 1));
    }
  }

  /** A solve from the right is the transpose of one from the left. */
  @Override
  public void solve(Solve kind, Tile triangle, Tile b) {
    Op side = kind.left ? Op.PLAIN : Op.TRANSPOSED;
    Op op = kind.transposed == kind.left ? Op.TRANSPOSED : Op.PLAIN;
    int n = triangle.rows();
    for (int j = 0; j < side.columns(b); j++) {
      for (int step = 0; step < n; step++) {
        int i = kind.isForward() ? step : n - 1 - step;
        double x = side.get(b, i, j);
        for (int done = 0; done < step; done++) {
          int k = kind.isForward() ? done : n - 1 - done;
          x -= op.get(triangle, i, k) * side.get(b, k, j);
        }
        b.set(kind.left ? i : j, kind.left ? j : i, kind.unit ? x : x / triangle.get(i, i));
      }
    }
    meter.computed((double) n * n * side.columns(b));
  }

  @Override
  public int cholesky(Tile a) {
    int n = a.rows();
    for (int k = 0; k < n; k++) {
      if (!(a.get(k, k) > 0)) {
        return k;
      }
      a.set(k, k, Math.sqrt(a.get(k, k)));
      Tile below = a.view(k + 1, k, n - k - 1, 1);
      solve(Solve.LOWER_TRANSPOSED_RIGHT, a.view(k, k, 1, 1), below);
      syrk(-1, below, a.view(k + 1, k + 1, n - k - 1, n - k - 1));
    }
    return n;
  }

  @Override
  public int[] ldl(Tile a, double[] subdiagonal) {
    return new CpuEngine(meter).ldl(a, subdiagonal);
  }

  @Override
  public int[] lu(Tile a) {
    int m = a.rows();
    int n = a.columns();
    int[] swaps = new int[n];
    for (int k = 0; k < n; k++) {
      swaps[k] = k;
      for (int i = k + 1; i < m; i++) {
        swaps[k] = Math.abs(a.get(i, k)) > Math.abs(a.get(swaps[k], k)) ? i : swaps[k];
      }
      swapRows(a.rows(k, m), new int[] {swaps[k] - k});
      if (a.get(k, k) != 0) {
        Tile below = a.view(k + 1, k, m - k - 1, 1);
        solve(Solve.UPPER_RIGHT, a.view(k, k, 1, 1), below);
        subtractProduct(
            below, a.view(k, k + 1, 1, n - k - 1), a.view(k + 1, k + 1, m - k - 1, n - k - 1));
      }
    }
    return swaps;
  }

  @Override
  public void swapRows(Tile a, int[] swaps) {
    for (int i = 0; i < swaps.length; i++) {
      for (int j = 0; j < a.columns(); j++) {
        exchange(a, i, j, swaps[i], j);
      }
    }
  }

  @Override
  public void swapColumns(Tile a, int[] swaps) {
    for (int j = 0; j < swaps.length; j++) {
      for (int i = 0; i < a.rows(); i++) {
        exchange(a, i, j, i, swaps[j]);
      }
    }
  }

  @Override
  public void scaleColumns(Tile a, double[] factors) {
    for (int j = 0; j < a.columns(); j++) {
      for (int i = 0; i < a.rows(); i++) {
        a.set(i, j, a.get(i, j) * factors[j]);
      }
    }
  }

  @Override
  public void rotateColumns(Tile pair, double cosine, double sine) {
    for (int i = 0; i < pair.rows(); i++) {
      double x = pair.get(i, 0);
      pair.set(i, 0, cosine * x - sine * pair.get(i, 1));
      pair.set(i, 1, sine * x + cosine * pair.get(i, 1));
    }
  }

  private static void exchange(Tile a, int row, int column, int otherRow, int otherColumn) {
    double entry = a.get(row, column);
    a.set(row, column, a.get(otherRow, otherColumn));
    a.set(otherRow, otherColumn, entry);
  }
}
