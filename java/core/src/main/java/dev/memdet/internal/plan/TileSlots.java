package dev.memdet.internal.plan;

import dev.memdet.internal.index.Partition;

/**
 * Where the tiles of a symmetric factor are stored if it is not kept. Tile (i, j) is written in
 * column j and last read in column i. So among the tiles that are d below the diagonal, each can
 * take the place of the one d + 1 columns before it. On a large grid that halves the store.
 */
final class TileSlots {
  private final LowerLayout layout;
  private final Partition tiles;

  /** Where the slots for each distance below the diagonal start, and then where all end. */
  private final long[] starts;

  private final long slot;

  /** The last diagonal tile has no slot, since no step reads it. */
  TileSlots(LowerLayout layout) {
    this.layout = layout;
    tiles = layout.strips();
    int n = tiles.count();
    slot = (long) tiles.largest() * tiles.largest();
    starts = new long[n + 1];
    for (int j = 0; j < n - 1; j++) {
      starts[1] = Math.max(starts[1], layout.diagonalEntries(j));
    }
    for (int d = 1; d < n; d++) {
      starts[d + 1] = starts[d] + Math.min(d + 1, n - d) * slot;
    }
  }

  long entries() {
    return starts[tiles.count()];
  }

  /** The block of a panel in a strip that is not above it. */
  Extent extent(int strip, int panel) {
    int column = layout.firstStrip(panel);
    int distance = strip - column;
    Extent block = layout.extent(strip, panel);
    long inTile = block.offset() - layout.tileOffset(strip, column);
    return new Extent(
        starts[distance] + column % (distance + 1) * slot + inTile, block.rows(), block.columns());
  }
}
