package dev.memdet.internal.factor;

import dev.memdet.Factorization;
import dev.memdet.Layout;
import dev.memdet.internal.engine.SignedPanel;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.index.Partition;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.tile.Entries;
import dev.memdet.internal.tile.Magnitudes;
import dev.memdet.internal.tile.Tile;
import java.util.Arrays;

/**
 * Chooses how each diagonal tile of a symmetric matrix is factored, and watches over the result:
 * element growth row by row, and the size of the inverse. Both schedules use it.
 */
final class SymmetricGuard {
  /** Negative pivots count as small if they are typically below this share of the diagonal. */
  private static final double SLIGHT = 0.05;

  private final Context context;
  private final Partition panels;
  private final Indefinite indefinite;
  private final double growthLimit;
  private final Pivots pivots;
  private final double[] inputDiagonal;
  private final Magnitudes inputRows;
  private final Magnitudes factorRows;
  private final int[] positives;

  /** Zᵀ·F⁻ᵀ for random Z, as if Zᵀ were further rows of the matrix. */
  private final Tile probes;

  private boolean definite = true;

  SymmetricGuard(Context context, Partition panels, Indefinite indefinite, double growthLimit) {
    this.context = context;
    this.panels = panels;
    this.indefinite = indefinite;
    this.growthLimit = growthLimit;
    int m = context.order();
    pivots = new Pivots(m);
    inputDiagonal = new double[m];
    inputRows = new Magnitudes(m);
    factorRows = new Magnitudes(m);
    positives = new int[panels.count()];
    probes = Probes.allocate(context, Probes.COUNT, m);
  }

  /** Loads a block of the input's lower triangle. */
  void load(Range rows, Range columns, Tile tile) {
    inputRows.raise(rows.start(), context.loader().loadSymmetric(rows, columns, tile).rows());
    if (rows.start() == columns.start()) {
      System.arraycopy(tile.diagonal(), 0, inputDiagonal, rows.start(), rows.size());
    }
  }

  /** A stored block of a finished panel, with its signs. */
  SignedPanel signed(int panel, Tile block) {
    return new SignedPanel(block, positives[panel]);
  }

  /** Takes in a block of F. Each must come once, before the diagonal tile of its rows. */
  void observe(Range rows, int panel, SignedPanel block) {
    if (indefinite != Indefinite.REFUSE) {
      factorRows.raise(rows.start(), Magnitudes.ofRows(block.tile(), context.team()));
    }
    SignedPanel solved = signed(panel, probes.columns(panels.get(panel)));
    context.host().subtractSigned(solved, block, probes.columns(rows));
  }

  /**
   * Factors an up-to-date diagonal tile in place: by Cholesky if that works, and otherwise by LDL.
   *
   * @throws Breakdown if the factorization has become unstable, or is about to
   */
  DiagonalFactor factor(Range range, Tile tile) {
    for (int i = range.start(); i < range.end(); i++) {
      // The square of an entry of F is the most that one column has added to this row's diagonal.
      double added = factorRows.get(i) * factorRows.get(i);
      if (!(added <= growthLimit * inputRows.get(i))) {
        throw Breakdown.growth(i, added / inputRows.get(i));
      }
    }
    DiagonalFactor factor =
        indefinite == Indefinite.REFUSE ? cholesky(range, tile) : choleskyOrLdl(tile);
    adopt(range, factor);
    boolean pivoted = indefinite != Indefinite.KEEP_ORDER;
    // A zero pivot means a singular matrix only if nothing is left that could have replaced it.
    int open =
        range.end() < context.order() ? range.end() : pivoted ? range.start() : range.end() - 1;
    for (int i = range.start(); i < range.end(); i++) {
      if (i < open && pivots.value(i) == 0) {
        throw Breakdown.zeroPivot(pivots.row(i));
      }
      if (!pivoted && !(Math.abs(pivots.value(i)) <= growthLimit * inputRows.get(i))) {
        throw Breakdown.growth(i, Math.abs(pivots.value(i)) / inputRows.get(i));
      }
    }
    advanceProbes(range, factor, tile);
    return factor;
  }

  /** Notes what a finished diagonal tile has left here. */
  void save(Range range, DiagonalFactor factor, StepState note) {
    factor.save(note);
    note.put(Arrays.copyOfRange(inputDiagonal, range.start(), range.end()))
        .put(Entries.toArray(probes.columns(range)));
    saveInput(range, note);
  }

  DiagonalFactor restore(Range range, StepState note) {
    DiagonalFactor factor = DiagonalFactor.restore(range.size(), note);
    adopt(range, factor);
    System.arraycopy(note.take(range.size()), 0, inputDiagonal, range.start(), range.size());
    Entries.store(
        note.take(Probes.COUNT * range.size()), Layout.COLUMN_MAJOR, probes.columns(range));
    restoreInput(range, note);
    return factor;
  }

  void saveInput(Range rows, StepState note) {
    note.put(inputRows.toArray(rows));
  }

  void restoreInput(Range rows, StepState note) {
    inputRows.raise(rows.start(), note.take(rows.size()), 0, rows.size());
  }

  private void adopt(Range range, DiagonalFactor factor) {
    definite &= factor.isDefinite();
    factor.recordIn(pivots, range.start());
    Range parts = panels.partsOf(range);
    for (int k = parts.start(); k < parts.end(); k++) {
      positives[k] = factor.positives(panels.get(k).within(range));
    }
  }

  Outcome outcome() {
    double[] solved = Entries.toArray(probes);
    double[] products = new double[Probes.COUNT * Probes.COUNT];
    for (int k = 0; k < panels.count(); k++) {
      Range panel = panels.get(k);
      for (int j = panel.start(); j < panel.end(); j++) {
        double sign = j - panel.start() < positives[k] ? 1 : -1;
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
        !definite && isSlightlyIndefinite(),
        inputRows,
        inputRows);
  }

  private DiagonalFactor cholesky(Range range, Tile tile) {
    int positive = context.engine().cholesky(tile);
    if (positive < range.size()) {
      throw Failures.numerical(
          "The matrix is not positive definite: pivot %d (counting from 0) is not positive. If rounding"
              + " made it so, use --assume sym for the stored matrix's value, or add to the diagonal"
              + " (--shift).",
          range.start() + positive);
    }
    return DiagonalFactor.ofCholesky(tile);
  }

  private DiagonalFactor choleskyOrLdl(Tile tile) {
    context.engine().fetch(tile);
    if (DiagonalFactor.mayBeDefinite(tile.diagonal()) && context.engine().tryCholesky(tile)) {
      return DiagonalFactor.ofCholesky(tile);
    }
    return indefinite == Indefinite.PIVOT
        ? DiagonalFactor.byLdl(context.engine(), tile)
        : DiagonalFactor.inOrder(context.engine().onHost(), tile);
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
