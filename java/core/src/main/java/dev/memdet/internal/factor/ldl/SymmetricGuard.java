package dev.memdet.internal.factor.ldl;

import dev.memdet.Factorization;
import dev.memdet.Layout;
import dev.memdet.internal.engine.SignedPanel;
import dev.memdet.internal.factor.Context;
import dev.memdet.internal.factor.Guard;
import dev.memdet.internal.factor.Outcome;
import dev.memdet.internal.factor.Pivots;
import dev.memdet.internal.factor.Probes;
import dev.memdet.internal.factor.Setback;
import dev.memdet.internal.factor.StepState;
import dev.memdet.internal.index.Partition;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.input.Measurements;
import dev.memdet.internal.tile.Entries;
import dev.memdet.internal.tile.Magnitudes;
import dev.memdet.internal.tile.Tile;
import java.util.Arrays;

/** Watches a symmetric factorization: element growth row by row, and the size of the inverse. */
public final class SymmetricGuard extends Guard {
  /** Negative pivots count as small if they are typically below this share of the diagonal. */
  private static final double SLIGHT = 0.05;

  private final Pivots pivots;
  private final Partition panels;
  private final Indefinite indefinite;
  private final double growthLimit;
  private final double[] inputDiagonal;
  private final Magnitudes factorRows;

  /** Zᵀ·F⁻ᵀ for random Z, as if Zᵀ were further rows of the matrix. */
  private final Tile probes;

  private boolean definite = true;

  public SymmetricGuard(
      Context context, Pivots pivots, Partition panels, Indefinite indefinite, double growthLimit) {
    super(context);
    this.pivots = pivots;
    this.panels = panels;
    this.indefinite = indefinite;
    this.growthLimit = growthLimit;
    inputDiagonal = new double[context.order()];
    factorRows = new Magnitudes(context.order());
    probes = Probes.allocate(context, Probes.COUNT, context.order());
  }

  /** Takes in a block of the input's lower triangle, which has just been loaded. */
  public void observeInput(Range rows, Range columns, Tile tile, Measurements input) {
    observeRows(rows, input);
    if (rows.start() == columns.start()) {
      System.arraycopy(tile.diagonal(), 0, inputDiagonal, rows.start(), rows.size());
    }
  }

  /** Takes in a block of F. Each must come once, before the diagonal tile of its rows. */
  public void observeBelow(Range rows, Range columns, SignedPanel block) {
    if (indefinite != Indefinite.REFUSE) {
      factorRows.raise(rows.start(), Magnitudes.ofRows(block.tile(), context.team()));
    }
    context
        .host()
        .subtractSigned(
            new SignedPanel(probes.columns(columns), block.positives()),
            block,
            probes.columns(rows));
  }

  /** Judges the rows of a diagonal tile that is about to be factored. */
  public void observeGrowth(Range range) {
    for (int i = range.start(); i < range.end() && !objects(); i++) {
      // The square of an entry of F is the most that one column has added to this row's diagonal.
      double added = factorRows.get(i) * factorRows.get(i);
      if (!(added <= growthLimit * inputRows.get(i))) {
        report(Setback.growth(i, added / inputRows.get(i)));
      }
    }
  }

  /** Takes in a factored diagonal tile, whose pivots have been recorded. */
  public void observeDiagonal(Range range, DiagonalFactor factor, Tile tile) {
    definite &= factor.isDefinite();
    boolean pivoted = indefinite != Indefinite.KEEP_ORDER;
    // A zero pivot means a singular matrix only if nothing is left that could have replaced it.
    int open =
        range.end() < context.order() ? range.end() : pivoted ? range.start() : range.end() - 1;
    for (int i = range.start(); i < range.end(); i++) {
      if (indefinite == Indefinite.REFUSE && pivots.value(i) < 0) {
        report(new Setback.NotDefinite(i));
      }
      if (i < open && pivots.value(i) == 0) {
        report(Setback.zeroPivot(pivots.row(i)));
      }
      if (!pivoted && !(Math.abs(pivots.value(i)) <= growthLimit * inputRows.get(i))) {
        report(Setback.growth(i, Math.abs(pivots.value(i)) / inputRows.get(i)));
      }
    }
    advanceProbes(range, factor, tile);
  }

  void saveDiagonal(Range range, StepState state) {
    state
        .put(Arrays.copyOfRange(inputDiagonal, range.start(), range.end()))
        .put(Entries.toArray(probes.columns(range)));
  }

  void restoreDiagonal(Range range, DiagonalFactor factor, StepState state) {
    definite &= factor.isDefinite();
    System.arraycopy(state.take(range.size()), 0, inputDiagonal, range.start(), range.size());
    Entries.store(
        state.take(Probes.COUNT * range.size()), Layout.COLUMN_MAJOR, probes.columns(range));
  }

  void saveInput(Range rows, StepState state) {
    state.put(inputRows.toArray(rows));
  }

  void restoreInput(Range rows, StepState state) {
    inputRows.raise(rows.start(), state.take(rows.size()), 0, rows.size());
  }

  @Override
  public Outcome outcome() {
    double[] solved = Entries.toArray(probes);
    double[] products = new double[Probes.COUNT * Probes.COUNT];
    for (int k = 0; k < panels.count(); k++) {
      Range panel = panels.get(k);
      int positives = pivots.positives(panel);
      for (int j = panel.start(); j < panel.end(); j++) {
        double sign = j - panel.start() < positives ? 1 : -1;
        for (int a = 0; a < Probes.COUNT; a++) {
          double signed = sign * solved[j * Probes.COUNT + a];
          for (int b = 0; b < Probes.COUNT; b++) {
            products[a * Probes.COUNT + b] += signed * solved[j * Probes.COUNT + b];
          }
        }
      }
    }
    Factorization kind = definite ? Factorization.CHOLESKY : Factorization.LDL;
    return new Outcome(
        kind,
        pivots,
        Probes.spread(products),
        1,
        imbalance(inputRows),
        !definite && isSlightlyIndefinite());
  }

  /** Adds the probes' entries for these rows, scaled like the rounding errors there, and solves. */
  private void advanceProbes(Range range, DiagonalFactor factor, Tile triangle) {
    Tile own = probes.columns(range);
    factor.permute(context.host(), own);
    for (int j = 0; j < range.size(); j++) {
      int row = pivots.row(range.start() + j);
      double largest =
          Math.max(Math.abs(inputDiagonal[row]), Math.abs(pivots.value(range.start() + j)));
      double scale = Math.max(Math.sqrt(largest), factorRows.get(row));
      for (int p = 0; p < Probes.COUNT; p++) {
        own.set(p, j, own.get(p, j) + scale * Probes.entry(p, row));
      }
    }
    context.host().solve(factor.solve(), triangle, own);
    Range parts = panels.partsOf(range);
    for (int k = parts.start(); k < parts.end(); k++) {
      factor.finish(context.host(), own, panels.get(k).within(range));
    }
  }

  private boolean isSlightlyIndefinite() {
    double logRatios = 0;
    int negatives = 0;
    for (int i = 0; i < context.order(); i++) {
      double entry = inputDiagonal[pivots.row(i)];
      if (entry <= 0) {
        return false;
      }
      if (pivots.value(i) < 0) {
        logRatios += Math.log(-pivots.value(i) / entry);
        negatives++;
      }
    }
    return negatives > 0 && logRatios / negatives < Math.log(SLIGHT);
  }
}
