package dev.memdet.internal.factor;

import dev.memdet.Factorization;
import dev.memdet.Layout;
import dev.memdet.internal.blas.Op;
import dev.memdet.internal.blas.Solve;
import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.tile.Entries;
import dev.memdet.internal.tile.Magnitudes;
import dev.memdet.internal.tile.Tile;

/**
 * Keeps an LU factorization's pivots, and measures the inverse from the blocks of L and U as they
 * are finished. Growth in U counts as larger entries, so it too shows in the measure. Both
 * schedules use it.
 */
final class GeneralGuard {
  private final Context context;
  private final Engine host;
  private final Pivots pivots;
  private final Magnitudes inputRows;
  private final Magnitudes inputColumns;
  private final Magnitudes upperColumns;

  /** L⁻¹·P·Z for random Z, as if Z were further columns of the matrix. */
  private final Tile right;

  /** Yᵀ·U⁻¹ for random Y, as if Yᵀ were further rows. */
  private final Tile left;

  private double largestInput;

  GeneralGuard(Context context) {
    this.context = context;
    host = context.host();
    int m = context.order();
    pivots = new Pivots(m);
    inputRows = new Magnitudes(m);
    inputColumns = new Magnitudes(m);
    upperColumns = new Magnitudes(m);
    right = Probes.allocate(context, m, Probes.COUNT);
    left = Probes.allocate(context, Probes.COUNT, m);
  }

  void load(Range rows, Range columns, Tile tile) {
    observeInput(rows.start(), columns.start(), context.loader().load(rows, columns, tile));
  }

  /** Loads the transpose of some whole columns. */
  void loadTransposed(Range columns, Tile tile) {
    observeInput(0, columns.start(), context.loader().loadTransposed(columns, tile));
  }

  private void observeInput(int row, int column, Magnitudes.Block sizes) {
    inputRows.raise(row, sizes.rows());
    inputColumns.raise(column, sizes.columns());
    largestInput = Math.max(largestInput, sizes.columns().largest());
  }

  /** The swaps made for a range of pivots, counted from its start. */
  int[] swaps(Range range) {
    return pivots.swaps(range);
  }

  /** Factors up-to-date columns in place, from their diagonal down, and returns the swaps. */
  int[] factor(Range columns, Tile tall) {
    int[] swaps = context.engine().lu(tall);
    double[] diagonal = tall.diagonal();
    pivots.record(columns.start(), diagonal, diagonal, swaps);

    Tile reached = right.rows(columns.start(), columns.start() + tall.rows());
    host.swapRows(reached, swaps);
    for (int i = 0; i < columns.size(); i++) {
      int index = columns.start() + i;
      // Row and column scales multiply to about the size of an entry, and at least the pivot's.
      double scale =
          Math.max(
              inputRows.get(pivots.row(index)) / largestInput,
              Math.min(1, Math.abs(diagonal[i]) / inputColumns.get(index)));
      for (int p = 0; p < Probes.COUNT; p++) {
        reached.set(i, p, reached.get(i, p) + scale * Probes.entry(p, index));
      }
    }
    host.solve(Solve.UNIT_LOWER_LEFT, tall.rows(0, columns.size()), right.rows(columns));
    Range below = new Range(columns.end(), columns.start() + tall.rows());
    observeLower(below, columns, tall.rows(columns.size(), tall.rows()));
    return swaps;
  }

  /** Takes in a block of L below those that {@link #factor} has seen. */
  void observeLower(Range rows, Range columns, Tile block) {
    host.subtractProduct(block, right.rows(columns), right.rows(rows));
  }

  /** Takes in a block of U above the diagonal, after the diagonal block of its rows. */
  void observeUpper(Range rows, Range columns, Tile block) {
    upperColumns.raise(columns.start(), Magnitudes.ofColumns(block, context.team()));
    host.subtractProduct(left.columns(rows), block, left.columns(columns));
  }

  /** The same, given the block's transpose. */
  void observeUpperTransposed(Range rows, Range columns, Tile block) {
    upperColumns.raise(columns.start(), Magnitudes.ofRows(block, context.team()));
    host.gemm(-1, left.columns(rows), Op.PLAIN, block, Op.TRANSPOSED, left.columns(columns));
  }

  /** Takes in a diagonal block of U, after all the blocks above it. */
  void observeDiagonal(Range range, Tile block) {
    upperColumns.raise(range.start(), Magnitudes.ofUpperColumns(block, context.team()));
    for (int j = range.start(); j < range.end(); j++) {
      double scale = Math.max(inputColumns.get(j), upperColumns.get(j));
      for (int p = 0; p < Probes.COUNT; p++) {
        left.set(p, j, left.get(p, j) + scale * Probes.entry(Probes.COUNT + p, j));
      }
    }
    host.solve(Solve.UPPER_RIGHT, block, left.columns(range));
  }

  /** Notes what some finished columns have left here. */
  void save(Range columns, StepState note) {
    pivots.save(columns, note);
    note.put(inputRows.toArray(Range.upTo(context.order()))).put(inputColumns.toArray(columns));
    note.put(Entries.toArray(left.columns(columns)))
        .put(Entries.toArray(right.rows(columns.start(), context.order())));
  }

  void restore(Range columns, StepState note) {
    int m = context.order();
    pivots.restore(columns, note);
    largestInput = Math.max(largestInput, inputRows.raise(0, note.take(m), 0, m));
    inputColumns.raise(columns.start(), note.take(columns.size()), 0, columns.size());
    Entries.store(
        note.take(Probes.COUNT * columns.size()), Layout.COLUMN_MAJOR, left.columns(columns));
    Entries.store(
        note.take(Probes.COUNT * (m - columns.start())),
        Layout.COLUMN_MAJOR,
        right.rows(columns.start(), m));
  }

  Outcome outcome() {
    Tile products = Probes.allocate(context, Probes.COUNT, Probes.COUNT);
    host.subtractProduct(left, right, products);
    return new Outcome(
        Factorization.LU,
        pivots,
        Probes.spread(Entries.toArray(products)),
        false,
        inputRows,
        inputColumns);
  }
}
