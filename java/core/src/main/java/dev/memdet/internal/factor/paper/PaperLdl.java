package dev.memdet.internal.factor.paper;

import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.factor.Context;
import dev.memdet.internal.factor.Guard;
import dev.memdet.internal.factor.Outcome;
import dev.memdet.internal.factor.Pivots;
import dev.memdet.internal.factor.Steps;
import dev.memdet.internal.factor.ldl.DiagonalFactor;
import dev.memdet.internal.factor.ldl.Indefinite;
import dev.memdet.internal.factor.ldl.SymmetricGuard;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.plan.PaperGrid;
import dev.memdet.internal.tile.Tile;

/**
 * The paper's Cholesky and LDL, on the lower triangle where its figure shows the upper.
 *
 * <p>Stage k updates the trailing block rows from the last to the first. Row i starts at its
 * diagonal with B = Fᵢₖ in memory, and then takes each C = Fⱼₖ in turn. The last C is the next
 * row's B.
 */
public final class PaperLdl implements Steps {
  private final Engine engine;
  private final PaperBlocks blocks;
  private final Indefinite indefinite;
  private final Pivots pivots;
  private final SymmetricGuard guard;
  private final int last;
  private Tile a;
  private Tile b;
  private Tile c;
  private Tile s;

  public PaperLdl(Context context, PaperGrid grid, Indefinite indefinite) {
    this.indefinite = indefinite;
    engine = context.engine();
    pivots = new Pivots(context.order());
    guard =
        new SymmetricGuard(
            context, pivots, grid.blocks(), indefinite, Outcome.ruinousGrowth(context.precision()));
    blocks =
        new PaperBlocks(
            context,
            grid,
            (rows, columns, tile) ->
                guard.observeInput(
                    rows, columns, tile, context.loader().loadSymmetric(rows, columns, tile)));
    last = blocks.last();
    a = blocks.buffer(1);
    b = blocks.buffer(2);
    s = blocks.buffer(2);
    c = blocks.buffer(3);
  }

  @Override
  public void compute(int k) {
    a = k == 0 ? blocks.read(a, 0, 0, 0) : a;
    Range range = blocks.range(k);
    guard.observeGrowth(range);
    if (!guard.objects()) {
      DiagonalFactor factor = DiagonalFactor.of(engine, a, indefinite);
      factor.recordIn(pivots, range.start());
      guard.observeDiagonal(range, factor, a);
      if (k < last && !guard.objects()) {
        updateTrailing(k, factor);
      }
    }
  }

  private void updateTrailing(int k, DiagonalFactor factor) {
    Range columns = blocks.range(k);
    b = solve(b, last, k, factor);
    for (int i = last; i > k; i--) {
      s = blocks.read(s, i, i, k);
      engine.subtractSignedGram(pivots.signed(columns, b), s);
      if (i > k + 1) {
        blocks.write(s, i, i);
      }
      for (int j = k + 1; j < i; j++) {
        // The last row solves for each C, and stores it for the other rows.
        c = i == last ? solve(c, j, k, factor) : blocks.read(c, j, k, k + 1);
        if (i == last && j < last - 1) {
          blocks.write(c, j, k);
        }
        s = blocks.read(s, i, j, k);
        engine.subtractSigned(pivots.signed(columns, b), pivots.signed(columns, c), s);
        blocks.write(s, i, j);
      }
      Tile spare = b;
      b = c;
      c = spare;
    }
    // The last block updated is the next to be factored, so it never goes to disk.
    Tile spare = a;
    a = s;
    s = spare;
  }

  /** Loads block (i, k) and turns it into Fᵢₖ. */
  private Tile solve(Tile buffer, int i, int k, DiagonalFactor factor) {
    Tile block = blocks.read(buffer, i, k, k);
    factor.permute(engine, block);
    engine.solve(factor.solve(), a, block);
    guard.observeBelow(
        blocks.range(i),
        blocks.range(k),
        factor.finish(engine, block, Range.upTo(block.columns())));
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
