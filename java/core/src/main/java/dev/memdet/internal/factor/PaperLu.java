package dev.memdet.internal.factor;

import dev.memdet.internal.blas.Solve;
import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.index.Partition;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.plan.PaperGrid;
import dev.memdet.internal.store.TileIo;
import dev.memdet.internal.tile.Magnitudes;
import dev.memdet.internal.tile.Tile;

/**
 * The paper's LU. Stage k updates the trailing block rows from the last to the first, in
 * alternating directions, so that each row starts with the B = U_kj that the row before ended with.
 */
public final class PaperLu {
  private final Engine engine;
  private final TileIo io;
  private final PaperGrid grid;
  private final Partition blocks;
  private final Team team;
  private final GeneralGuard guard;
  private final double growthLimit;
  private final int last;
  private Tile a;
  private Tile b;
  private Tile c;
  private Tile s;

  public PaperLu(Context context, PaperGrid grid) {
    engine = context.engine();
    io = context.io();
    team = context.team();
    this.grid = grid;
    blocks = grid.blocks();
    last = blocks.count() - 1;
    guard = new GeneralGuard(context);
    growthLimit = context.growthLimit();
    int size = blocks.largest();
    a = context.workspace().tile(size, size, context.precision());
    b = last > 0 ? context.workspace().tile(size, size, context.precision()) : a;
    c = last > 0 ? context.workspace().tile(size, size, context.precision()) : a;
    s = last > 1 ? context.workspace().tile(size, size, context.precision()) : a;
  }

  public Outcome run() {
    a = fetch(a, 0, 0, true);
    for (int k = 0; k <= last; k++) {
      int[] swaps = guard.factor(blocks.get(k), a);
      guard.observeDiagonal(blocks.get(k), a);
      for (int i = last; i > k; i--) {
        updateRow(i, k, swaps);
      }
    }
    return guard.outcome();
  }

  private void updateRow(int i, int k, int[] swaps) {
    c = lower(i, k);
    int trailing = last - k;
    for (int step = 0; step < trailing; step++) {
      int j = (i - k) % 2 == 0 ? k + 1 + step : last - step;
      if (i == last) {
        b = upper(k, j, swaps);
        if (trailing > 2 || step < trailing - 1) {
          io.writeNow(grid.extent(k, j), b);
        }
      } else if (step > 0) {
        b = fetch(b, k, j, false);
      }
      if (i == k + 1 && j == k + 1) {
        a = fetch(a, i, j, k == 0);
        engine.subtractProduct(c, b, a);
      } else {
        s = fetch(s, i, j, k == 0);
        engine.subtractProduct(c, b, s);
        io.writeNow(grid.extent(i, j), s);
      }
    }
  }

  /** L_ik = A_ik·U_kk⁻¹, whose entries whole-column pivoting would have kept within 1. */
  private Tile lower(int i, int k) {
    Range rows = blocks.get(i);
    for (int j = 0; j < a.rows(); j++) {
      if (a.get(j, j) == 0) {
        throw Breakdown.zeroPivot(blocks.get(k).start() + j);
      }
    }
    Tile block = fetch(c, i, k, k == 0);
    engine.solve(Solve.UPPER_RIGHT, a, block);
    Magnitudes multipliers = Magnitudes.ofRows(block, team);
    for (int r = 0; r < rows.size(); r++) {
      if (!(multipliers.get(r) <= growthLimit)) {
        throw Breakdown.growth(rows.start() + r, multipliers.get(r));
      }
    }
    guard.observeLower(rows, blocks.get(k), block);
    return block;
  }

  /** U_kj = L_kk⁻¹·P·A_kj. */
  private Tile upper(int k, int j, int[] swaps) {
    Tile block = fetch(b, k, j, k == 0);
    engine.swapRows(block, swaps);
    engine.solve(Solve.UNIT_LOWER_LEFT, a, block);
    guard.observeUpper(blocks.get(k), blocks.get(j), block);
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
