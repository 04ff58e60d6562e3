package dev.memdet.internal.factor.lu;

import dev.memdet.Factorization;
import dev.memdet.Layout;
import dev.memdet.internal.blas.Solve;
import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.factor.Context;
import dev.memdet.internal.factor.Guard;
import dev.memdet.internal.factor.Outcome;
import dev.memdet.internal.factor.Pivots;
import dev.memdet.internal.factor.Probes;
import dev.memdet.internal.factor.Setback;
import dev.memdet.internal.factor.StepState;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.input.Measurements;
import dev.memdet.internal.tile.Entries;
import dev.memdet.internal.tile.Magnitudes;
import dev.memdet.internal.tile.Tile;

/**
 * Watches an LU factorization. From the blocks of L and U, as they are finished, it measures growth
 * and the size of the inverse. Growth in U counts as larger entries, so it shows in both.
 */
public final class GeneralGuard extends Guard {
  private final Engine host;
  private final Pivots pivots;
  private final Magnitudes inputColumns;
  private final Magnitudes upperColumns;

  /** L⁻¹·P·Z for random Z, as if Z were further columns of the matrix. */
  private final Tile right;

  /** Yᵀ·U⁻¹ for random Y, as if Yᵀ were further rows. */
  private final Tile left;

  private double largestInput;
  private double growth = 1;

  public GeneralGuard(Context context, Pivots pivots) {
    super(context);
    this.pivots = pivots;
    host = context.host();
    int m = context.order();
    inputColumns = new Magnitudes(m);
    upperColumns = new Magnitudes(m);
    right = Probes.allocate(context, m, Probes.COUNT);
    left = Probes.allocate(context, Probes.COUNT, m);
  }

  public void observeInput(Range rows, Range columns, Measurements input) {
    observeRows(rows, input);
    inputColumns.raise(columns.start(), input.columns());
    largestInput = Math.max(largestInput, input.columns().largest());
  }

  /** Takes in some factored columns, from their diagonal down, whose pivots have been recorded. */
  public void observePanel(Range columns, Tile tall) {
    Tile reached = right.rows(columns.start(), columns.start() + tall.rows());
    host.swapRows(reached, pivots.swaps(columns));
    for (int i = 0; i < columns.size(); i++) {
      int index = columns.start() + i;
      // Row and column scales multiply to about the size of an entry, and at least the pivot's.
      double scale =
          Math.max(
              inputRows.get(pivots.row(index)) / largestInput,
              Math.min(1, Math.abs(pivots.value(index)) / inputColumns.get(index)));
      for (int p = 0; p < Probes.COUNT; p++) {
        reached.set(i, p, reached.get(i, p) + scale * Probes.entry(p, index));
      }
    }
    host.solve(Solve.UNIT_LOWER_LEFT, tall.rows(0, columns.size()), right.rows(columns));
    host.subtractProduct(
        tall.rows(columns.size(), tall.rows()),
        right.rows(columns),
        reached.rows(columns.size(), tall.rows()));
  }

  /** Takes in a block of L that pivoting has not seen, and so has not kept within 1. */
  public void observeUnpivoted(Range rows, Range columns, Tile block) {
    for (int j = columns.start(); j < columns.end(); j++) {
      if (pivots.value(j) == 0) {
        report(Setback.zeroPivot(j));
      }
    }
    Magnitudes multipliers = Magnitudes.ofRows(block, context.team());
    for (int i = 0; i < rows.size() && !objects(); i++) {
      if (multipliers.get(i) > Outcome.ruinousGrowth(context.precision())) {
        report(Setback.growth(rows.start() + i, multipliers.get(i)));
      }
    }
    host.subtractProduct(block, right.rows(columns), right.rows(rows));
  }

  /** Takes in a block of U above the diagonal, after the diagonal block of its rows. */
  public void observeUpper(Range rows, Range columns, Tile block) {
    upperColumns.raise(columns.start(), Magnitudes.ofColumns(block, context.team()));
    host.subtractProduct(left.columns(rows), block, left.columns(columns));
  }

  /** Takes in a diagonal block of U, after all the blocks above it. */
  public void observeDiagonal(Range range, Tile block) {
    upperColumns.raise(range.start(), Magnitudes.ofUpperColumns(block, context.team()));
    for (int j = range.start(); j < range.end(); j++) {
      double scale = Math.max(inputColumns.get(j), upperColumns.get(j));
      growth = scale > 0 ? Math.max(growth, scale / inputColumns.get(j)) : growth;
      for (int p = 0; p < Probes.COUNT; p++) {
        left.set(p, j, left.get(p, j) + scale * Probes.entry(Probes.COUNT + p, j));
      }
    }
    host.solve(Solve.UPPER_RIGHT, block, left.columns(range));
  }

  /** Saves what some finished columns have left here. */
  void save(Range columns, StepState state) {
    int m = context.order();
    state.put(inputRows.toArray(Range.upTo(m))).put(inputColumns.toArray(columns));
    state
        .put(Entries.toArray(left.columns(columns)))
        .put(Entries.toArray(right.rows(columns.start(), m)))
        .put(growth);
  }

  void restore(Range columns, StepState state) {
    int m = context.order();
    largestInput = Math.max(largestInput, inputRows.raise(0, state.take(m), 0, m));
    inputColumns.raise(columns.start(), state.take(columns.size()), 0, columns.size());
    Entries.store(
        state.take(Probes.COUNT * columns.size()), Layout.COLUMN_MAJOR, left.columns(columns));
    Entries.store(
        state.take(Probes.COUNT * (m - columns.start())),
        Layout.COLUMN_MAJOR,
        right.rows(columns.start(), m));
    growth = state.takeOr(1);
  }

  @Override
  public Outcome outcome() {
    if (context.attempt().triangular() && pivots.areFinite()) {
      return new Outcome(Factorization.LU, pivots, 0);
    }
    Tile products = Probes.allocate(context, Probes.COUNT, Probes.COUNT);
    host.subtractProduct(left, right, products);
    return new Outcome(
        Factorization.LU,
        pivots,
        Probes.spread(Entries.toArray(products)),
        growth,
        imbalance(inputColumns),
        false);
  }
}
