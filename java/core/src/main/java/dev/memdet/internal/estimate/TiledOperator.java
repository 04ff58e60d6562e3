package dev.memdet.internal.estimate;

import dev.memdet.Precision;
import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.engine.Op;
import dev.memdet.internal.input.Loader;
import dev.memdet.internal.plan.Partition;
import dev.memdet.internal.tile.Entries;
import dev.memdet.internal.tile.Range;
import dev.memdet.internal.tile.Tile;
import dev.memdet.internal.tile.Workspace;
import java.util.ArrayList;
import java.util.List;

/**
 * Multiplies by a symmetric matrix, from the tiles of its lower triangle. Those that fit stay in
 * memory.
 */
final class TiledOperator {
  private static final int LARGEST_TILE = 2048;

  private final Loader loader;
  private final Engine engine;
  private final Workspace workspace;
  private final Partition tiles;
  private final Tile passing;
  private final List<Tile> kept = new ArrayList<>();
  private long room;

  /** Uses at most {@code entries} entries of the workspace. */
  TiledOperator(
      int order,
      long entries,
      Precision precision,
      Loader loader,
      Engine engine,
      Workspace workspace) {
    this.loader = loader;
    this.engine = engine;
    this.workspace = workspace;
    tiles =
        Partition.even(
            order,
            Math.ceilDiv(order, Math.clamp((long) Math.sqrt((double) entries), 1, LARGEST_TILE)));
    passing = workspace.tile(tiles.largest(), tiles.largest(), precision);
    room = entries - (long) tiles.largest() * tiles.largest();
  }

  /** Y += A·X, in one pass. */
  void multiplyAdd(Tile x, Tile y) {
    int index = 0;
    for (int j = 0; j < tiles.count(); j++) {
      for (int i = j; i < tiles.count(); i++) {
        Tile tile = index < kept.size() ? kept.get(index) : load(tiles.get(i), tiles.get(j));
        index++;
        engine.multiplyAdd(1, tile, Op.PLAIN, x.rows(tiles.get(j)), Op.PLAIN, y.rows(tiles.get(i)));
        if (i > j) {
          engine.multiplyAdd(
              1, tile, Op.TRANSPOSED, x.rows(tiles.get(i)), Op.PLAIN, y.rows(tiles.get(j)));
        }
      }
    }
  }

  private Tile load(Range rows, Range columns) {
    room -= (long) rows.size() * columns.size();
    Tile tile =
        room >= 0
            ? workspace.tile(rows.size(), columns.size(), passing.precision())
            : passing.reshaped(rows.size(), columns.size());
    loader.loadSymmetric(rows, columns, tile);
    if (rows.equals(columns)) {
      Entries.mirrorLower(tile);
    }
    if (room >= 0) {
      kept.add(tile);
    }
    return tile;
  }
}
