package dev.memdet.internal.pseudo;

import dev.memdet.Precision;
import dev.memdet.internal.blas.Op;
import dev.memdet.internal.blas.Solve;
import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.input.Loader;
import dev.memdet.internal.tile.Entries;
import dev.memdet.internal.tile.Magnitudes;
import dev.memdet.internal.tile.Tile;
import dev.memdet.internal.tile.Workspace;
import java.util.Arrays;
import java.util.Comparator;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * A = L·Lᵀ + E for a positive semidefinite A, where L has as few columns as leave only rounding in
 * E. Pivots may come from any row. A step takes the rows C with about the largest diagonal of E:
 *
 * <pre>
 *   P = A[:, C] − L·L[C, :]ᵀ,   P[C, :] = T·Tᵀ with pivoting,   L ← [L, P·T⁻ᵀ]
 * </pre>
 *
 * Each column of L takes the place of its pivot's column in a copy of A.
 */
final class PivotedCholesky {
  private static final int WIDEST_PANEL = 256;

  /** A pivot must be this share of E's largest diagonal entry, which bounds the multipliers. */
  private static final double LEAST_SHARE = 0.1;

  private final ColumnStore store;
  private final Engine engine;
  private final int order;
  private final Tile panel;
  private final Tile earlier;
  private final Tile square;
  private final SplittableRandom random = new SplittableRandom(0);

  /** E's diagonal. */
  private final double[] residual;

  /** A vector z of random signs, and E·z. */
  private final Tile probe;

  private final Tile image;
  private final int[] pivots;
  private int rank;

  PivotedCholesky(ColumnStore store, long room, Workspace workspace, Engine engine) {
    this.store = store;
    this.engine = engine;
    order = store.order();
    int width = Math.clamp(room / bytesPerColumn(order), 1, Math.min(order, WIDEST_PANEL));
    panel = workspace.tile(order, width, Precision.FLOAT64);
    earlier = workspace.tile(order, width, Precision.FLOAT64);
    square = workspace.tile(width, width, Precision.FLOAT64);
    probe = Tile.dense(workspace.bookkeeping(8L * order), order, 1, Precision.FLOAT64);
    image = Tile.dense(workspace.bookkeeping(8L * order), order, 1, Precision.FLOAT64);
    residual = new double[order];
    pivots = new int[order];
  }

  static long bytesPerColumn(int order) {
    return 3L * order * Double.BYTES;
  }

  /** Copies A, and returns its largest diagonal entry. */
  double load(Loader loader) {
    IntStream.range(0, order).forEach(i -> probe.set(i, 0, random.nextBoolean() ? 1 : -1));
    for (int first = 0; first < order; first += panel.columns()) {
      Range columns = new Range(first, Math.min(order, first + panel.columns()));
      Tile slab = panel.columns(0, columns.size());
      loader.load(Range.upTo(order), columns, slab);
      engine.gemm(1, slab, Op.PLAIN, probe.rows(columns), Op.PLAIN, image);
      for (int k = 0; k < columns.size(); k++) {
        residual[first + k] = slab.get(first + k, k);
        store.write(0, first + k, slab, k);
      }
    }
    return largestResidual();
  }

  /** Goes on until no diagonal entry of E is above a floor, and returns the columns of L. */
  int factor(double floor) {
    for (int width = panel.columns(); largestResidual() > floor; ) {
      int[] candidates = candidates(width, floor);
      int accepted = eliminate(candidates, Math.max(floor, LEAST_SHARE * largestResidual()));
      width = Math.min(panel.columns(), 2 * accepted + 8);
    }
    return rank;
  }

  double largestResidual() {
    return Arrays.stream(residual).reduce(0, Math::max);
  }

  /** About the Frobenius norm of E. */
  double remainder() {
    return Magnitudes.norm(Entries.toArray(image));
  }

  /** Writes Lᵀ·L, which has the nonzero eigenvalues of L·Lᵀ. */
  void writeGram(ColumnStore gram) {
    for (int j = 0; j < rank; j += panel.columns()) {
      Tile right = columnsOfL(j, panel);
      for (int i = j; i < rank; i += panel.columns()) {
        Tile left = columnsOfL(i, earlier);
        Tile block = square.reshaped(left.columns(), right.columns());
        Entries.clear(block);
        engine.gemm(1, left, Op.TRANSPOSED, right, Op.PLAIN, block);
        Tile mirror = earlier.reshaped(block.columns(), block.rows());
        Entries.transpose(block, mirror);
        for (int k = 0; k < block.columns(); k++) {
          gram.write(i, j + k, block, k);
        }
        for (int k = 0; k < mirror.columns(); k++) {
          gram.write(j, i + k, mirror, k);
        }
      }
    }
  }

  /** Near ties are broken at random, since neighbouring rows tend to be alike. */
  private int[] candidates(int most, double floor) {
    double[] keys =
        Arrays.stream(residual).map(entry -> -entry * random.nextDouble(0.5, 1)).toArray();
    return IntStream.range(0, order)
        .filter(i -> residual[i] > floor)
        .boxed()
        .sorted(Comparator.comparingDouble(i -> keys[i]))
        .limit(most)
        .mapToInt(Integer::intValue)
        .toArray();
  }

  private int eliminate(int[] candidates, double least) {
    Tile p = panel.columns(0, candidates.length);
    store.read(candidates, p);
    for (int first = 0; first < rank; first += earlier.columns()) {
      Tile l = columnsOfL(first, earlier);
      engine.gemm(-1, l, Op.PLAIN, rowsOf(l, candidates), Op.TRANSPOSED, p);
    }
    for (int k = 0; k < candidates.length; k++) {
      residual[candidates[k]] = p.get(candidates[k], k);
    }
    Tile triangle = factorCandidates(p, candidates, least);
    Tile l = p.columns(0, triangle.rows());
    engine.solve(Solve.LOWER_TRANSPOSED_RIGHT, triangle, l);
    for (int k = 0; k < l.columns(); k++) {
      double[] column = Entries.toArray(l.columns(k, k + 1));
      Arrays.setAll(residual, i -> residual[i] - column[i] * column[i]);
      residual[candidates[k]] = 0;
      store.write(0, candidates[k], l, k);
      pivots[rank++] = candidates[k];
    }
    Tile along = square.reshaped(l.columns(), 1);
    Entries.clear(along);
    engine.gemm(1, l, Op.TRANSPOSED, probe, Op.PLAIN, along);
    engine.subtractProduct(l, along, image);
    return l.columns();
  }

  /**
   * T, for the candidates that are accepted. It moves those and their columns of P to the front.
   */
  private Tile factorCandidates(Tile p, int[] candidates, double least) {
    Tile t = rowsOf(p, candidates);
    int n = candidates.length;
    int k = 0;
    for (; k < n; k++) {
      int best =
          IntStream.range(k, n).reduce((a, b) -> t.get(b, b) > t.get(a, a) ? b : a).orElseThrow();
      if (!(t.get(best, best) >= least)) {
        break;
      }
      int[] swap = {best - k};
      engine.swapRows(t.rows(k, n), swap);
      engine.swapColumns(t.columns(k, n), swap);
      engine.swapColumns(p.columns(k, n), swap);
      int row = candidates[best];
      candidates[best] = candidates[k];
      candidates[k] = row;
      engine.scaleColumns(t.view(k, k, n - k, 1), new double[] {1 / Math.sqrt(t.get(k, k))});
      Tile below = t.view(k + 1, k, n - k - 1, 1);
      engine.gemm(
          -1, below, Op.PLAIN, below, Op.TRANSPOSED, t.view(k + 1, k + 1, n - k - 1, n - k - 1));
    }
    return t.view(0, 0, k, k);
  }

  private Tile columnsOfL(int first, Tile buffer) {
    Tile some = buffer.columns(0, Math.min(buffer.columns(), rank - first));
    store.read(Arrays.copyOfRange(pivots, first, first + some.columns()), some);
    return some;
  }

  private Tile rowsOf(Tile tile, int[] rows) {
    Tile some = square.reshaped(rows.length, tile.columns());
    for (int j = 0; j < tile.columns(); j++) {
      for (int i = 0; i < rows.length; i++) {
        some.set(i, j, tile.get(rows[i], j));
      }
    }
    return some;
  }
}
