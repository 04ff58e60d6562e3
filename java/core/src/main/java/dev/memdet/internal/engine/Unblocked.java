package dev.memdet.internal.engine;

import dev.memdet.internal.blas.Solve;
import dev.memdet.internal.tile.Tile;

/** Textbook loops for matrices so small that loading a BLAS would take longer than the work. */
public final class Unblocked {
  public static final int LARGEST_ORDER = 12;

  private Unblocked() {}

  /** See {@link Engine#cholesky}. */
  public static int cholesky(Tile a) {
    for (int k = 0; k < a.rows(); k++) {
      if (!(a.get(k, k) > 0)) {
        return k;
      }
      a.set(k, k, Math.sqrt(a.get(k, k)));
      divideBelow(a, k);
      for (int j = k + 1; j < a.rows(); j++) {
        subtractColumn(a, k, a.get(j, k), j, j);
      }
    }
    return a.rows();
  }

  /** See {@link Engine#lu}. */
  public static int[] lu(Tile a) {
    int[] swaps = new int[a.rows()];
    for (int k = 0; k < swaps.length; k++) {
      swaps[k] = k;
      for (int i = k + 1; i < swaps.length; i++) {
        swaps[k] = Math.abs(a.get(i, k)) > Math.abs(a.get(swaps[k], k)) ? i : swaps[k];
      }
      for (int j = 0; j < swaps.length; j++) {
        double entry = a.get(k, j);
        a.set(k, j, a.get(swaps[k], j));
        a.set(swaps[k], j, entry);
      }
      divideBelow(a, k);
      for (int j = k + 1; j < swaps.length; j++) {
        subtractColumn(a, k, a.get(k, j), j, k + 1);
      }
    }
    return swaps;
  }

  /** x ← T⁻¹·x, for the lower or upper triangle T that a kind of solve names. */
  public static void solve(Solve kind, Tile triangle, double[] x) {
    for (int step = 0; step < x.length; step++) {
      int i = kind.isForward() ? step : x.length - 1 - step;
      for (int k = kind.isForward() ? 0 : i + 1; k < (kind.isForward() ? i : x.length); k++) {
        x[i] -= triangle.get(i, k) * x[k];
      }
      x[i] /= kind.unit ? 1 : triangle.get(i, i);
    }
  }

  private static void divideBelow(Tile a, int k) {
    for (int i = k + 1; i < a.rows(); i++) {
      a.set(i, k, a.get(i, k) / a.get(k, k));
    }
  }

  private static void subtractColumn(Tile a, int k, double factor, int j, int firstRow) {
    for (int i = firstRow; i < a.rows(); i++) {
      a.set(i, j, a.get(i, j) - a.get(i, k) * factor);
    }
  }
}
