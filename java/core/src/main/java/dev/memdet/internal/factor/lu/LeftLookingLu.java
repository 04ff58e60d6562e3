package dev.memdet.internal.factor.lu;

import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.factor.Context;
import dev.memdet.internal.factor.Guard;
import dev.memdet.internal.factor.Pivots;
import dev.memdet.internal.factor.StepState;
import dev.memdet.internal.factor.Steps;
import dev.memdet.internal.index.Partition;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.plan.LowerLayout;
import dev.memdet.internal.plan.Slabs;
import dev.memdet.internal.store.TileIo;
import dev.memdet.internal.tile.Tile;

/**
 * The default LU, with partial pivoting down whole columns. One slab B of columns is resident at a
 * time. Each earlier panel [L₁; L₂] streams past it, and then its own panels do the same:
 *
 * <pre>
 *   [B₁; B₂] ← P·[B₁; B₂],    U = L₁⁻¹·B₁,    B₂ ← B₂ − L₂·U
 * </pre>
 *
 * A panel is stored with its rows as they were when it was factored, so later swaps never touch it.
 */
public final class LeftLookingLu implements Steps {
  private final Context context;
  private final Engine engine;
  private final TileIo io;
  private final Slabs slabs;
  private final LowerLayout layout;
  private final Partition panels;
  private final Pivots pivots;
  private final GeneralGuard guard;
  private final BandUpdate bands;
  private final Tile resident;
  private final int order;

  public LeftLookingLu(Context context, Slabs slabs) {
    this.context = context;
    this.slabs = slabs;
    engine = context.engine();
    io = context.io();
    layout = slabs.layout();
    panels = layout.panels();
    order = context.order();
    pivots = new Pivots(order);
    guard = new GeneralGuard(context, pivots);
    resident = context.resident(slabs.resident());
    bands = new BandUpdate(context, slabs, pivots, guard, resident);
  }

  @Override
  public void compute(int step) {
    Range columns = slabs.stepColumns().get(step);
    int band = slabs.bands().partOf(columns.start());
    if (band > 0) {
      context.scheduler().await(step - 1);
      bands.prepare(band);
    }
    Range rows = new Range(slabs.bands().get(band).start(), order);
    Range own = slabs.blocks().partsOf(columns);
    for (int s = own.start(); s < own.end() && !guard.objects(); s++) {
      Tile slab = resident.reshaped(rows.size(), slabs.blocks().get(s).size());
      update(rows, slabs.blocks().get(s), slab);
      if (!guard.objects()) {
        factor(rows, slabs.blocks().get(s), slab);
      }
    }
  }

  /**
   * Loads a slab, and replays the earlier panels of its band. The first band's are in the input.
   */
  private void update(Range rows, Range columns, Tile slab) {
    if (rows.start() > 0) {
      bands.fetch(rows, columns, slab);
    }
    Range earlier = panels.partsOf(new Range(rows.start(), columns.start()));
    try (TileIo.Blocks finished = io.stream(layout.blocksOf(earlier), 1)) {
      if (rows.start() == 0) {
        guard.observeInput(rows, columns, context.loader().load(rows, columns, slab));
      }
      engine.hold(slab);
      for (int k = earlier.start(); k < earlier.end() && !guard.objects(); k++) {
        int first = panels.get(k).start();
        context.scheduler().await(slabs.stepColumns().partOf(first));
        LuPanel.replay(
            engine, layout, k, pivots, finished, slab.rows(first - rows.start(), rows.size()));
      }
    }
  }

  private void factor(Range rows, Range columns, Tile slab) {
    Range own = panels.partsOf(columns);
    for (int k = own.start(); k < own.end(); k++) {
      Range panel = panels.get(k);
      Range reach = new Range(panel.start(), order);
      Tile tall = slab.view(reach.within(rows), panel.within(columns));
      LuPanel.factor(context, panel, tall, pivots);
      guard.observePanel(panel, tall);
      for (int s = layout.firstStrip(k);
          s < layout.strips().count() && columns.end() <= slabs.storedColumns();
          s++) {
        io.lend(layout.extent(s, k), tall.rows(layout.extent(s, k).rows().within(reach)));
      }
      engine.fetch(slab.view(Range.upTo(panel.start() - rows.start()), panel.within(columns)));
      bands.keepUpper(k, new Range(rows.start(), panel.end()), slab.columns(panel.within(columns)));

      Tile rest =
          slab.view(reach.within(rows), new Range(panel.end(), columns.end()).within(columns));
      engine.swapRows(rest, pivots.swaps(panel));
      LuPanel.eliminate(engine, tall, rest);
    }
    Range above = new Range(rows.start(), columns.start());
    guard.observeUpper(above, columns, slab.rows(above.within(rows)));
    guard.observeDiagonal(columns, slab.rows(columns.within(rows)));
    io.reclaim();
  }

  @Override
  public int count() {
    return slabs.stepColumns().count();
  }

  @Override
  public Guard guard() {
    return guard;
  }

  @Override
  public void save(int step, StepState state) {
    pivots.save(slabs.stepColumns().get(step), state);
    guard.save(slabs.stepColumns().get(step), state);
  }

  @Override
  public void restore(int step, StepState state) {
    pivots.restore(slabs.stepColumns().get(step), state);
    guard.restore(slabs.stepColumns().get(step), state);
  }
}
