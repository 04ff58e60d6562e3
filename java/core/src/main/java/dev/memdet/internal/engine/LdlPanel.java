package dev.memdet.internal.engine;

import dev.memdet.internal.blas.BlasCalls;
import dev.memdet.internal.tile.Entries;
import dev.memdet.internal.tile.Tile;
import java.util.Arrays;

/**
 * The first columns of P·A·Pᵀ = L·D·Lᵀ, by rook pivoting (Ashcraft, Grimes and Lewis, 1998), which
 * keeps L's entries below 2.8. The rest of A is permuted, but not updated.
 *
 * <p>Each column that the search visits costs a product with the panel so far, on one thread.
 * LAPACK starts from the next column, and visits about three. This starts from the largest diagonal
 * entry nearby, which is nearly always good enough.
 */
final class LdlPanel {
  /** The columns that a search may start from. A must have as many, and the panel far fewer. */
  static final int CANDIDATES = 256;

  /** A diagonal entry this large against its column is a pivot: Bunch and Parlett's constant. */
  private static final double STRONG = (1 + Math.sqrt(17)) / 8;

  private final BlasCalls blas = new BlasCalls();
  private final Tile a;

  /** L·D, and after it the two columns that the search is at. */
  private final Tile w;

  private final int[] swaps;
  private final double[] subdiagonal;

  /** The candidates' diagonal entries, kept up to date. They only guide the search. */
  private final double[] diagonal;

  private int done;

  /** Takes one column fewer than W has, or all if the last pivot is of order 2. */
  LdlPanel(Tile a, Tile w) {
    this.a = a;
    this.w = w;
    swaps = new int[w.columns()];
    subdiagonal = new double[w.columns()];
    diagonal = a.view(0, 0, CANDIDATES, CANDIDATES).diagonal();
    while (done < w.columns() - 1) {
      search();
    }
  }

  int[] swaps() {
    return Arrays.copyOf(swaps, done);
  }

  double[] subdiagonal() {
    return Arrays.copyOf(subdiagonal, done);
  }

  /** Moves to ever larger entries, until a diagonal one is strong or one is largest both ways. */
  private void search() {
    Tile latest = below(w, done, done + 1);
    int previous = -1;
    double reached = 0;
    for (int column = mostPromising(); ; ) {
      update(column, latest);
      int row = done + blas.iamax(latest);
      double largest = Math.abs(w.get(row, done + 1));
      boolean weak = Math.abs(w.get(column, done + 1)) < STRONG * largest;
      if (weak && largest <= reached) {
        eliminatePair(previous, column);
        return;
      }
      blas.copy(latest, below(w, done, done));
      if (!weak) {
        eliminate(column);
        return;
      }
      previous = column;
      column = row;
      reached = largest;
    }
  }

  private int mostPromising() {
    int best = done;
    for (int i = done + 1; i < CANDIDATES; i++) {
      best = Math.abs(diagonal[i]) > Math.abs(diagonal[best]) ? i : best;
    }
    return best;
  }

  /** Computes column j of A − L·Wᵀ. Above the diagonal, it is stored as row j. */
  private void update(int j, Tile column) {
    blas.copy(a.view(j, done, 1, j - done), column.rows(0, j - done));
    blas.copy(below(a, j, j), column.rows(j - done, column.rows()));
    blas.gemv(-1, a.view(done, 0, column.rows(), done), w.view(j, 0, 1, done), column);
  }

  private void eliminate(int column) {
    int k = done;
    exchange(k, column);
    blas.copy(below(w, k, k), below(a, k, k));
    // A pivot is zero only if its whole column is.
    if (a.get(k, k) != 0) {
      divide(below(a, k + 1, k), a.get(k, k));
    }
    advance();
  }

  /** L = W·D⁻¹, with D = e·[[p, 1], [1, q]]. Both p and q are below 0.65, so nothing cancels. */
  private void eliminatePair(int first, int second) {
    int k = done;
    exchange(k, first);
    exchange(k + 1, second == k ? first : second);
    double e = w.get(k + 1, k);
    for (int j = k; j < k + 2; j++) {
      blas.copy(below(w, j, j), below(a, j, j));
      divide(below(a, k + 2, j), e);
    }
    double p = a.get(k, k) / e;
    double q = a.get(k + 1, k + 1) / e;
    double t = 1 / (p * q - 1);
    blas.rotm(below(a, k + 2, k), below(a, k + 2, k + 1), t * q, -t, t * p);
    a.set(k + 1, k, 0);
    subdiagonal[k] = e;
    advance();
    advance();
  }

  /** Swaps indices i and j, where i ≤ j, in A's lower triangle and in W. */
  private void exchange(int i, int j) {
    swaps[i] = j;
    if (i != j) {
      double entry = a.get(i, i);
      a.set(i, i, a.get(j, j));
      a.set(j, j, entry);
      blas.swap(a.view(i, 0, 1, i), a.view(j, 0, 1, i));
      blas.swap(a.view(i + 1, i, j - i - 1, 1), a.view(j, i + 1, 1, j - i - 1));
      blas.swap(below(a, j + 1, i), below(a, j + 1, j));
      blas.swap(w.view(i, 0, 1, done + 2), w.view(j, 0, 1, done + 2));
      if (j < CANDIDATES) {
        diagonal[j] = diagonal[i];
      }
    }
  }

  private void divide(Tile column, double pivot) {
    // The reciprocal of a subnormal number may overflow.
    double lift = Math.abs(pivot) < Float.MIN_NORMAL ? 1 / a.precision().roundoff() : 1;
    if (lift != 1) {
      blas.scal(lift, column);
    }
    blas.scal(1 / (lift * pivot), column);
  }

  private void advance() {
    double[] left = Entries.toArray(a.view(0, done, CANDIDATES, 1));
    double[] right = Entries.toArray(w.view(0, done, CANDIDATES, 1));
    done++;
    for (int i = done; i < CANDIDATES; i++) {
      diagonal[i] -= left[i] * right[i];
    }
  }

  /** A column from one row down. */
  private static Tile below(Tile tile, int row, int column) {
    return tile.view(row, column, tile.rows() - row, 1);
  }
}
