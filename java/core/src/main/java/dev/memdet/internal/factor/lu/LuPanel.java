package dev.memdet.internal.factor.lu;

import dev.memdet.internal.blas.Solve;
import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.factor.Context;
import dev.memdet.internal.factor.Pivots;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.plan.LowerLayout;
import dev.memdet.internal.store.TileIo;
import dev.memdet.internal.tile.Tile;

/** What LU does with a panel of columns, [L₁; L₂] from its diagonal down. */
public final class LuPanel {
  private LuPanel() {}

  /** Factors an up-to-date panel in place, and records its pivots. */
  public static void factor(Context context, Range columns, Tile tall, Pivots pivots) {
    int[] swaps =
        context.attempt().triangular()
            ? divideByDiagonal(context.engine(), tall)
            : context.engine().lu(tall);
    double[] diagonal = tall.diagonal();
    pivots.record(columns.start(), diagonal, diagonal, swaps);
  }

  /** Turns [B₁; B₂] into [U; B₂ − L₂·U], where U = L₁⁻¹·B₁. */
  static void eliminate(Engine engine, Tile panel, Tile target) {
    int width = panel.columns();
    engine.solve(Solve.UNIT_LOWER_LEFT, panel.rows(0, width), target.rows(0, width));
    engine.subtractProduct(
        panel.rows(width, panel.rows()), target.rows(0, width), target.rows(width, panel.rows()));
  }

  /**
   * The same with stored panel k, whose blocks are the next in the stream, after making its swaps.
   */
  static void replay(
      Engine engine,
      LowerLayout layout,
      int k,
      Pivots pivots,
      TileIo.Blocks finished,
      Tile target) {
    Range reach = new Range(layout.panels().get(k).start(), layout.panels().length());
    engine.swapRows(target, pivots.swaps(layout.panels().get(k)));
    Tile top = finished.next();
    eliminate(engine, top, target.rows(0, top.rows()));
    Tile upper = target.rows(0, top.columns());
    for (int s = layout.firstStrip(k) + 1; s < layout.strips().count(); s++) {
      engine.subtractProduct(
          finished.next(), upper, target.rows(layout.strips().get(s).within(reach)));
    }
  }

  /** The LU of a triangular matrix, in which one of the two factors is diagonal. */
  private static int[] divideByDiagonal(Engine engine, Tile tall) {
    engine.fetch(tall);
    double[] diagonal = tall.diagonal();
    for (int j = 0; j < diagonal.length; j++) {
      engine.scaleColumns(
          tall.view(j + 1, j, tall.rows() - j - 1, 1),
          new double[] {diagonal[j] == 0 ? 0 : 1 / diagonal[j]});
    }
    engine.fetch(tall);
    return Pivots.noSwaps(diagonal.length);
  }
}
