package dev.memdet.internal.factor;

import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.index.Partition;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.plan.PaperGrid;
import dev.memdet.internal.store.TileIo;
import dev.memdet.internal.tile.Tile;

/**
 * The paper's Cholesky and LDL, on the lower triangle where its figure shows the upper.
 *
 * <p>Stage k updates the trailing block rows from the last to the first. Row i starts at its
 * diagonal with B = F_ik in memory, and then takes each C = F_jk in turn. The last C is the next
 * row's B.
 */
public final class PaperLdl {
  private final Engine engine;
  private final TileIo io;
  private final PaperGrid grid;
  private final Partition blocks;
  private final SymmetricGuard guard;
  private final int last;
  private Tile a;
  private Tile b;
  private Tile c;
  private Tile s;

  public PaperLdl(Context context, PaperGrid grid, Indefinite indefinite) {
    engine = context.engine();
    io = context.io();
    this.grid = grid;
    blocks = grid.blocks();
    last = blocks.count() - 1;
    guard = new SymmetricGuard(context, blocks, indefinite, context.growthLimit());
    int size = blocks.largest();
    a = context.workspace().tile(size, size, context.precision());
    b = last > 0 ? context.workspace().tile(size, size, context.precision()) : a;
    s = last > 0 ? context.workspace().tile(size, size, context.precision()) : a;
    c = last > 1 ? context.workspace().tile(size, size, context.precision()) : b;
  }

  public Outcome run() {
    a = fetch(a, 0, 0, true);
    for (int k = 0; k <= last; k++) {
      DiagonalFactor factor = guard.factor(blocks.get(k), a);
      if (k < last) {
        stage(k, factor);
      }
    }
    return guard.outcome();
  }

  private void stage(int k, DiagonalFactor factor) {
    b = solve(b, last, k, factor);
    for (int i = last; i > k; i--) {
      s = fetch(s, i, i, k == 0);
      engine.subtractSignedGram(guard.signed(k, b), s);
      if (i > k + 1) {
        io.writeNow(grid.extent(i, i), s);
      }
      for (int j = k + 1; j < i; j++) {
        c = i == last ? solve(c, j, k, factor) : fetch(c, j, k, false);
        if (i == last && j < last - 1) {
          io.writeNow(grid.extent(j, k), c);
        }
        s = fetch(s, i, j, k == 0);
        engine.subtractSigned(guard.signed(k, b), guard.signed(k, c), s);
        io.writeNow(grid.extent(i, j), s);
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

  /** Loads block (i, k) and turns it into F_ik. */
  private Tile solve(Tile buffer, int i, int k, DiagonalFactor factor) {
    Tile block = fetch(buffer, i, k, k == 0);
    factor.permute(engine, block);
    engine.solve(factor.solve(), a, block);
    guard.observe(blocks.get(i), k, factor.finish(engine, block, Range.upTo(block.columns())));
    return block;
  }

  private Tile fetch(Tile buffer, int i, int j, boolean fromInput) {
    Tile block = buffer.reshaped(blocks.get(i).size(), blocks.get(j).size());
    if (fromInput) {
      guard.load(blocks.get(i), blocks.get(j), block);
    } else {
      io.readNow(grid.extent(i, j), block);
    }
    return block;
  }
}
