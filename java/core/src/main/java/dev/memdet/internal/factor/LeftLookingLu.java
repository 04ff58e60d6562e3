package dev.memdet.internal.factor;

import dev.memdet.internal.blas.Solve;
import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.index.Partition;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.plan.Extent;
import dev.memdet.internal.plan.LowerLayout;
import dev.memdet.internal.plan.Slabs;
import dev.memdet.internal.store.TileIo;
import dev.memdet.internal.tile.Tile;

/**
 * The default LU, with partial pivoting down whole columns. One slab of columns is resident at a
 * time.
 *
 * <p>A panel of L is stored with its rows as they were when it was factored. A slab replays
 * history: each earlier panel's swaps, then that panel's elimination.
 */
public final class LeftLookingLu implements Steps {
  private final Engine engine;
  private final TileIo io;
  private final Slabs slabs;
  private final LowerLayout layout;
  private final Partition panels;
  private final GeneralGuard guard;
  private final BandUpdate bands;
  private final StepScheduler journal;
  private final Tile resident;
  private final int order;

  public LeftLookingLu(Context context, Slabs slabs) {
    engine = context.engine();
    io = context.io();
    journal = context.journal();
    this.slabs = slabs;
    layout = slabs.layout();
    panels = layout.panels();
    order = context.order();
    guard = new GeneralGuard(context);
    resident = context.resident(slabs.resident());
    bands = new BandUpdate(context, slabs, guard, resident);
  }

  @Override
  public int count() {
    return slabs.stepColumns().count();
  }

  @Override
  public void save(int step, StepState note) {
    guard.save(slabs.stepColumns().get(step), note);
  }

  @Override
  public void restore(int step, StepState note) {
    guard.restore(slabs.stepColumns().get(step), note);
  }

  @Override
  public Outcome outcome() {
    return guard.outcome();
  }

  @Override
  public void compute(int step) {
    Range columns = slabs.stepColumns().get(step);
    int band = slabs.bands().partOf(columns.start());
    if (band > 0) {
      journal.await(step - 1);
      bands.prepare(band);
    }
    Range own = slabs.blocks().partsOf(columns);
    for (int slab = own.start(); slab < own.end(); slab++) {
      factorSlab(band, slabs.blocks().get(slab));
    }
  }

  private void factorSlab(int band, Range columns) {
    Range rows = new Range(slabs.bands().get(band).start(), order);
    Tile slab = resident.reshaped(rows.size(), columns.size());
    if (band > 0) {
      bands.fetch(rows, columns, slab);
    }
    Range earlier = panels.partsOf(new Range(rows.start(), columns.start()));
    try (TileIo.Blocks finished = io.stream(layout.blocksOf(earlier), 1)) {
      if (band == 0) {
        guard.load(rows, columns, slab);
      }
      engine.hold(slab);
      for (int k = earlier.start(); k < earlier.end(); k++) {
        journal.await(slabs.stepColumns().partOf(panels.get(k).start()));
        replay(
            engine,
            layout,
            k,
            guard.swaps(panels.get(k)),
            finished,
            slab.rows(panels.get(k).start() - rows.start(), rows.size()));
      }
    }

    Range own = panels.partsOf(columns);
    for (int k = own.start(); k < own.end(); k++) {
      Range panel = panels.get(k);
      Range reach = new Range(panel.start(), order);
      Tile tall = slab.view(reach.within(rows), panel.within(columns));
      int[] swaps = guard.factor(panel, tall);
      for (int s = layout.firstStrip(k);
          s < layout.strips().count() && columns.end() <= slabs.storedColumns();
          s++) {
        Extent extent = layout.extent(s, k);
        io.lend(extent, tall.rows(extent.rows().within(reach)));
      }
      engine.fetch(
          slab.view(new Range(rows.start(), panel.start()).within(rows), panel.within(columns)));
      bands.keepUpper(k, new Range(rows.start(), panel.end()), slab.columns(panel.within(columns)));
      Tile rest =
          slab.view(reach.within(rows), new Range(panel.end(), columns.end()).within(columns));
      engine.swapRows(rest, swaps);
      eliminate(engine, tall, rest);
    }

    Range above = new Range(rows.start(), columns.start());
    guard.observeUpper(above, columns, slab.rows(above.within(rows)));
    guard.observeDiagonal(columns, slab.rows(columns.within(rows)));
    io.reclaim();
  }

  /** Applies a stored panel to the rows of a slab from the panel's diagonal down. */
  static void replay(
      Engine engine, LowerLayout layout, int k, int[] swaps, TileIo.Blocks finished, Tile target) {
    Range reach = new Range(layout.panels().get(k).start(), layout.panels().length());
    engine.swapRows(target, swaps);
    Tile top = finished.next();
    eliminate(engine, top, target.rows(0, top.rows()));
    Tile upper = target.rows(0, top.columns());
    for (int s = layout.firstStrip(k) + 1; s < layout.strips().count(); s++) {
      engine.subtractProduct(
          finished.next(), upper, target.rows(layout.strips().get(s).within(reach)));
    }
  }

  /** With a panel [L₁; L₂], turns [B₁; B₂] into [U; B₂ − L₂·U], where U = L₁⁻¹·B₁. */
  static void eliminate(Engine engine, Tile panel, Tile target) {
    int width = panel.columns();
    engine.solve(Solve.UNIT_LOWER_LEFT, panel.rows(0, width), target.rows(0, width));
    engine.subtractProduct(
        panel.rows(width, panel.rows()), target.rows(0, width), target.rows(width, panel.rows()));
  }
}
