package dev.memdet.internal.factor.paper;

import dev.memdet.internal.blas.Solve;
import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.factor.Context;
import dev.memdet.internal.factor.Guard;
import dev.memdet.internal.factor.Pivots;
import dev.memdet.internal.factor.Steps;
import dev.memdet.internal.factor.lu.GeneralGuard;
import dev.memdet.internal.factor.lu.LuPanel;
import dev.memdet.internal.plan.PaperGrid;
import dev.memdet.internal.tile.Tile;

/**
 * The paper's LU. Stage k updates the trailing block rows from the last to the first, in
 * alternating directions, so that each row starts with the B = Uₖⱼ that the row before ended with.
 */
public final class PaperLu implements Steps {
  private final Context context;
  private final Engine engine;
  private final PaperBlocks blocks;
  private final Pivots pivots;
  private final GeneralGuard guard;
  private final int last;
  private Tile a;
  private Tile b;
  private Tile c;
  private Tile s;

  public PaperLu(Context context, PaperGrid grid) {
    this.context = context;
    engine = context.engine();
    pivots = new Pivots(context.order());
    guard = new GeneralGuard(context, pivots);
    blocks =
        new PaperBlocks(
            context,
            grid,
            (rows, columns, tile) ->
                guard.observeInput(rows, columns, context.loader().load(rows, columns, tile)));
    last = blocks.last();
    a = blocks.buffer(1);
    b = blocks.buffer(2);
    c = blocks.buffer(2);
    s = blocks.buffer(3);
  }

  @Override
  public void compute(int k) {
    a = k == 0 ? blocks.read(a, 0, 0, 0) : a;
    LuPanel.factor(context, blocks.range(k), a, pivots);
    guard.observePanel(blocks.range(k), a);
    guard.observeDiagonal(blocks.range(k), a);
    for (int i = last; i > k && !guard.objects(); i--) {
      updateRow(i, k);
    }
  }

  private void updateRow(int i, int k) {
    c = lower(i, k);
    int trailing = last - k;
    for (int step = 0; step < trailing; step++) {
      int j = (i - k) % 2 == 0 ? k + 1 + step : last - step;
      // The last row solves for each B, and stores it for the other rows.
      if (i == last) {
        b = upper(k, j);
        if (trailing > 2 || step < trailing - 1) {
          blocks.write(b, k, j);
        }
      } else if (step > 0) {
        b = blocks.read(b, k, j, k + 1);
      }
      if (i == k + 1 && j == k + 1) {
        a = blocks.read(a, i, j, k);
        engine.subtractProduct(c, b, a);
      } else {
        s = blocks.read(s, i, j, k);
        engine.subtractProduct(c, b, s);
        blocks.write(s, i, j);
      }
    }
  }

  /** Lᵢₖ = Aᵢₖ·Uₖₖ⁻¹. */
  private Tile lower(int i, int k) {
    Tile block = blocks.read(c, i, k, k);
    engine.solve(Solve.UPPER_RIGHT, a, block);
    guard.observeUnpivoted(blocks.range(i), blocks.range(k), block);
    return block;
  }

  /** Uₖⱼ = Lₖₖ⁻¹·P·Aₖⱼ. */
  private Tile upper(int k, int j) {
    Tile block = blocks.read(b, k, j, k);
    engine.swapRows(block, pivots.swaps(blocks.range(k)));
    engine.solve(Solve.UNIT_LOWER_LEFT, a, block);
    guard.observeUpper(blocks.range(k), blocks.range(j), block);
    return block;
  }

  @Override
  public int count() {
    return last + 1;
  }

  @Override
  public Guard guard() {
    return guard;
  }
}
