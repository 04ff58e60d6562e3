package dev.memdet.internal.factor.lu;

import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.factor.Context;
import dev.memdet.internal.factor.Pivots;
import dev.memdet.internal.index.Partition;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.input.Loader;
import dev.memdet.internal.plan.Extent;
import dev.memdet.internal.plan.LowerLayout;
import dev.memdet.internal.plan.Slabs;
import dev.memdet.internal.store.TileIo;
import dev.memdet.internal.tile.Tile;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Applies all earlier bands of an LU factorization to a new band, one square tile at a time. That
 * is the step of Toledo's recursion that keeps traffic in m³/√S, and one level of it is enough.
 */
final class BandUpdate {
  private final Engine engine;
  private final Engine host;
  private final TileIo io;
  private final Slabs slabs;
  private final LowerLayout layout;
  private final Partition strips;
  private final Partition panels;
  private final Loader loader;
  private final Pivots pivots;
  private final GeneralGuard guard;
  private final Tile resident;
  private final int order;
  private int reorderedBands;

  BandUpdate(Context context, Slabs slabs, Pivots pivots, GeneralGuard guard, Tile resident) {
    this.pivots = pivots;
    loader = context.loader();
    engine = context.engine();
    host = context.host();
    io = context.io();
    this.slabs = slabs;
    layout = slabs.layout();
    strips = layout.strips();
    panels = layout.panels();
    this.guard = guard;
    this.resident = resident;
    order = context.order();
  }

  /** Leaves a band's rows from its diagonal down up to date, for {@link #fetch}. */
  void prepare(int band) {
    Range previous = strips.get(band - 1);
    // A resumed run has lost the reordered copy, and starts it again from the first band.
    for (; reorderedBands < band; reorderedBands++) {
      for (int k = 0; k < panels.partOf(strips.get(reorderedBands).end()); k++) {
        reorder(k, reorderedBands);
      }
    }
    Range own = slabs.blocks().partsOf(strips.get(band));
    for (int slab = own.start(); slab < own.end(); slab++) {
      Range columns = slabs.blocks().get(slab);
      Tile tile = resident.reshaped(order, columns.size());
      guard.observeInput(Range.upTo(order), columns, loader.load(Range.upTo(order), columns, tile));
      host.swapRows(tile, pivots.swaps(Range.upTo(previous.end())));
      park(Range.upTo(order), columns, tile);
    }
    for (int strip = 0; strip < strips.count(); strip++) {
      update(strip, band);
    }
  }

  /**
   * Lends some rows of a panel of U to the store, if the factor is kept. The tile starts at the
   * first of them.
   */
  void keepUpper(int panel, Range rows, Tile tile) {
    slabs
        .keptUpper()
        .ifPresent(upper -> {
          for (int strip = strips.partOf(rows.start());
              strip <= strips.partOf(rows.end() - 1);
              strip++) {
            Extent extent = upper.extent(strip, panel);
            io.lend(extent, tile.rows(extent.rows().within(rows)));
          }
        });
  }

  /** Reads back part of the current band. */
  void fetch(Range rows, Range columns, Tile tile) {
    List<Extent> extents = pending(rows, columns);
    try (TileIo.Blocks blocks = io.stream(extents.iterator(), 1)) {
      for (Extent extent : extents) {
        blocks
            .next()
            .copyTo(tile.view(extent.rows().within(rows), extent.columns().within(columns)));
      }
    }
  }

  /** Tiles need L's rows in one order, so a band's swaps are applied to every panel before them. */
  private void reorder(int k, int band) {
    Range panel = panels.get(k);
    Range rows = new Range(Math.max(panel.start(), strips.get(band).start()), order);
    Tile tile = resident.reshaped(rows.size(), panel.size());
    List<Extent> extents =
        IntStream.range(band, strips.count()).mapToObj(s -> slabs.reordered(s, k)).toList();
    Iterator<Extent> sources =
        layout.firstStrip(k) == band ? layout.blocksOf(new Range(k, k + 1)) : extents.iterator();
    try (TileIo.Blocks blocks = io.stream(sources, 1)) {
      extents.forEach(extent -> blocks.next().copyTo(tile.rows(extent.rows().within(rows))));
    }
    Range later = new Range(Math.max(panel.end(), rows.start()), strips.get(band).end());
    host.swapRows(tile.rows(later.start() - rows.start(), rows.size()), pivots.swaps(later));
    extents.forEach(extent -> io.write(extent, tile.rows(extent.rows().within(rows))));
  }

  /** T = A_ij − Σ L_ik·U_kj. Above the diagonal it goes on to U_ij = L_ii⁻¹·T. */
  private void update(int strip, int band) {
    Range rows = strips.get(strip);
    Range columns = strips.get(band);
    Tile tile = resident.reshaped(rows.size(), columns.size());
    fetch(rows, columns, tile);
    engine.hold(tile);
    int pairs = panels.partOf(Math.min(rows.start(), columns.start()));
    int own = strip < band ? panels.partsOf(rows).size() : 0;
    Iterator<Extent> sequence =
        IntStream.range(0, 2 * pairs + own)
            .mapToObj(n ->
                n >= 2 * pairs
                    ? slabs.reordered(strip, n - pairs)
                    : n % 2 == 0 ? slabs.reordered(strip, n / 2) : slabs.upper(n / 2, band))
            .iterator();
    try (TileIo.Blocks finished = io.stream(sequence, 2)) {
      for (int k = 0; k < pairs; k++) {
        engine.subtractProduct(finished.next(), finished.next(), tile);
      }
      for (int k = pairs; k < pairs + own; k++) {
        Range panel = panels.get(k).within(rows);
        LuPanel.eliminate(engine, finished.next(), tile.rows(panel.start(), rows.size()));
        engine.fetch(tile.rows(panel));
        io.write(slabs.upper(k, band), tile.rows(panel));
      }
    }
    if (strip < band) {
      guard.observeUpper(rows, columns, tile);
      for (int k = panels.partOf(columns.start()); k < panels.partOf(columns.end()); k++) {
        keepUpper(k, rows, tile.columns(panels.get(k).within(columns)));
      }
      io.reclaim();
    } else {
      engine.fetch(tile);
      park(rows, columns, tile);
    }
  }

  private void park(Range rows, Range columns, Tile tile) {
    for (Extent extent : pending(rows, columns)) {
      io.write(extent, tile.view(extent.rows().within(rows), extent.columns().within(columns)));
    }
  }

  private List<Extent> pending(Range rows, Range columns) {
    Range down = strips.partsOf(rows);
    Range across = panels.partsOf(columns);
    return IntStream.range(0, down.size() * across.size())
        .mapToObj(n ->
            slabs.pending(down.start() + n / across.size(), across.start() + n % across.size()))
        .toList();
  }
}
