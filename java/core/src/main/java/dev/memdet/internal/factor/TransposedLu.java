package dev.memdet.internal.factor;

import dev.memdet.internal.blas.Microkernel;
import dev.memdet.internal.blas.Op;
import dev.memdet.internal.blas.Solve;
import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.index.Partition;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.plan.Extent;
import dev.memdet.internal.plan.TransposedSlabs;
import dev.memdet.internal.store.TileIo;
import dev.memdet.internal.tile.Tile;
import java.util.Iterator;
import java.util.stream.IntStream;

/**
 * The same LU as {@link LeftLookingLu}'s, with each slab held transposed. A swap then moves two
 * contiguous rows, and not a cache line for each entry. U comes from solves on the right, which
 * OpenBLAS is faster at. And L is stored as the engine packs it, so a replay copies nothing.
 */
public final class TransposedLu {
  private final Engine engine;
  private final TileIo io;
  private final TransposedSlabs slabs;
  private final Partition panels;
  private final GeneralGuard guard;
  private final long room;
  private final Tile resident;
  private final int order;

  public TransposedLu(Context context, TransposedSlabs slabs) {
    engine = context.engine();
    io = context.io();
    this.slabs = slabs;
    panels = slabs.panels();
    order = context.order();
    guard = new GeneralGuard(context);
    room = slabs.resident();
    resident = context.resident(room);
  }

  public Outcome run() {
    for (int s = 0; s < slabs.blocks().count(); s++) {
      Range columns = slabs.blocks().get(s);
      long start = room - (long) columns.size() * order;
      Tile slab = resident.from(start).reshaped(columns.size(), order);
      update(columns, slab);
      factor(columns, slab, start);
    }
    return guard.outcome();
  }

  /** Loads a slab, and replays every earlier panel on it. */
  private void update(Range columns, Tile slab) {
    int earlier = panels.partOf(columns.start());
    Iterator<Extent> sequence =
        IntStream.range(0, earlier).boxed().flatMap(k -> slabs.blocks(k).stream()).iterator();
    try (TileIo.Blocks finished = io.stream(sequence, 1)) {
      guard.loadTransposed(columns, slab);
      for (int k = 0; k < earlier; k++) {
        Range panel = panels.get(k);
        for (Extent block : slabs.blocks(k)) {
          Tile stored = finished.next();
          if (hasSquare(block)) {
            finishRows(panel, stored.reshaped(panel.size(), panel.size()), columns, slab);
          }
          engine.subtractPacked(
              slab.columns(panel), packedPart(block, stored), slab.columns(packedRows(block)));
        }
      }
    }
  }

  /** Factors an up-to-date slab, which starts so many entries into the buffer. */
  private void factor(Range columns, Tile slab, long start) {
    Range own = panels.partsOf(columns);
    long lent = 0;
    for (int k = own.start(); k < own.end(); k++) {
      Range panel = panels.get(k);
      Range reach = new Range(panel.start(), order);
      long entries = (long) reach.size() * panel.size();
      // Copies follow each other while they wait to be written, up to the first unfinished row.
      if (lent + entries > start + (long) panel.start() * columns.size()) {
        io.reclaim();
        lent = 0;
      }
      Tile tall = resident.from(lent).reshaped(reach.size(), panel.size());
      engine.transpose(slab.view(panel.within(columns), reach), tall);
      guard.factor(panel, tall);
      Tile top = tall.rows(0, panel.size());
      guard.observeDiagonal(panel, top);
      if (slabs.isStored(k)) {
        store(k, tall);
        lent += entries;
      }
      Range later = new Range(panel.end(), columns.end());
      if (!later.isEmpty()) {
        Tile rest = slab.rows(later.within(columns));
        Tile upper = finishRows(panel, top, later, rest);
        engine.gemm(
            -1,
            upper,
            Op.PLAIN,
            tall.rows(panel.size(), tall.rows()),
            Op.TRANSPOSED,
            rest.columns(panel.end(), order));
      }
    }
    io.reclaim();
  }

  /** Makes a panel's swaps in some columns, and turns its rows of them into Uᵀ = Bᵀ·L⁻ᵀ. */
  private Tile finishRows(Range panel, Tile triangle, Range columns, Tile transposed) {
    engine.swapColumns(transposed.columns(panel.start(), order), guard.swaps(panel));
    Tile upper = transposed.columns(panel);
    engine.solve(Solve.UNIT_LOWER_TRANSPOSED_RIGHT, triangle, upper);
    guard.observeUpperTransposed(panel, columns, upper);
    return upper;
  }

  private void store(int k, Tile tall) {
    for (Extent block : slabs.blocks(k)) {
      Tile rows = tall.rows(packedRows(block).within(panels.get(k)));
      io.lend(
          block,
          buffer -> {
            if (hasSquare(block)) {
              tall.rows(0, tall.columns()).copyTo(buffer.reshaped(tall.columns(), tall.columns()));
            }
            engine.pack(rows, packedPart(block, buffer));
          });
    }
  }

  private static boolean hasSquare(Extent block) {
    return block.rows().start() == block.columns().start();
  }

  /** The rows of L that a block holds below any square. */
  private static Range packedRows(Extent block) {
    return new Range(
        Math.max(block.rows().start(), block.columns().end()),
        block.rows().end() - Microkernel.SLACK);
  }

  private static Tile packedPart(Extent block, Tile stored) {
    return stored.from(hasSquare(block) ? (long) stored.columns() * stored.columns() : 0);
  }
}
