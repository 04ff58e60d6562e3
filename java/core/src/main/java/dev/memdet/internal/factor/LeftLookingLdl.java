package dev.memdet.internal.factor;

import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.engine.SignedPanel;
import dev.memdet.internal.index.Partition;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.plan.Extent;
import dev.memdet.internal.plan.LowerLayout;
import dev.memdet.internal.plan.TileGrid;
import dev.memdet.internal.plan.TileSteps;
import dev.memdet.internal.store.TileIo;
import dev.memdet.internal.tile.Entries;
import dev.memdet.internal.tile.Tile;
import java.util.Iterator;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The default Cholesky and LDL, as A = F·S·Fᵀ. One tile is resident at a time. It is read once,
 * updated by the finished panels that stream past it, and written once.
 */
public final class LeftLookingLdl implements Steps {
  private final Engine engine;
  private final TileIo io;
  private final TileGrid grid;
  private final LowerLayout layout;
  private final Partition tiles;
  private final Partition panels;
  private final SymmetricGuard guard;
  private final StepScheduler journal;
  private final Tile resident;

  private final TileSteps graph;

  /** That of the latest diagonal tile. */
  private @Nullable DiagonalFactor latest;

  public LeftLookingLdl(Context context, TileGrid grid, Indefinite indefinite) {
    engine = context.engine();
    io = context.io();
    journal = context.journal();
    this.grid = grid;
    graph = grid.graph();
    layout = grid.layout();
    tiles = layout.strips();
    panels = layout.panels();
    // LU is there to fall back on, so allow no more growth than a stable factorization would show.
    double growthLimit = Math.min(context.growthLimit(), 32.0 * context.order());
    guard = new SymmetricGuard(context, panels, indefinite, growthLimit);
    resident = context.resident((long) tiles.largest() * tiles.largest());
  }

  @Override
  public int count() {
    return graph.last();
  }

  @Override
  public void compute(int step) {
    if (graph.row(step) == graph.column(step)) {
      latest = diagonal(graph.column(step));
    } else {
      below(graph.row(step), graph.column(step));
    }
  }

  @Override
  public void save(int step, StepState note) {
    Range rows = tiles.get(graph.row(step));
    if (graph.row(step) == graph.column(step)) {
      guard.save(rows, Objects.requireNonNull(latest), note);
    } else {
      guard.saveInput(rows, note);
    }
  }

  @Override
  public void restore(int step, StepState note) {
    Range rows = tiles.get(graph.row(step));
    if (graph.row(step) == graph.column(step)) {
      latest = guard.restore(rows, note);
    } else {
      guard.restoreInput(rows, note);
    }
  }

  @Override
  public Outcome outcome() {
    return guard.outcome();
  }

  /** Factors A_jj − Σ F_jk·S_k·F_jkᵀ. */
  private DiagonalFactor diagonal(int j) {
    Range range = tiles.get(j);
    Range own = panels.partsOf(range);
    Tile tile = resident.reshaped(range.size(), range.size());
    Iterator<Extent> strip =
        IntStream.range(0, own.start()).mapToObj(k -> grid.extent(j, k)).iterator();
    try (TileIo.Blocks finished = io.stream(strip, 1)) {
      guard.load(range, range, tile);
      engine.hold(tile);
      for (int k = 0; k < own.start(); k++) {
        journal.await(graph.step(j, layout.firstStrip(k)));
        SignedPanel panel = guard.signed(k, finished.next());
        engine.subtractSignedGram(panel, tile);
        guard.observe(range, k, panel);
      }
    }
    DiagonalFactor factor = guard.factor(range, tile);
    for (int k = own.start(); k < own.end() && range.end() <= grid.storedColumns(); k++) {
      Extent extent = grid.extent(j, k);
      Tile block = tile.view(extent.rows().within(range), extent.columns().within(range));
      // Whatever an earlier step left above the diagonal would make the stored bytes depend on
      // history.
      Entries.clearUpper(block);
      io.write(extent, block);
    }
    return factor;
  }

  /** F_ij = (A_ij − Σ F_ik·S_k·F_jkᵀ)·Pᵀ·L⁻ᵀ·Q·|Λ|^(−1/2). */
  private void below(int i, int j) {
    Range columns = tiles.get(j);
    Range own = panels.partsOf(columns);
    Tile tile =
        io.place(new Extent(grid.extent(i, own.start()).offset(), tiles.get(i), columns))
            .orElse(resident.reshaped(tiles.get(i).size(), columns.size()));
    // Pairs of panels from strips i and j, and then the panels of the diagonal tile.
    Iterator<Extent> order =
        IntStream.range(0, own.start() + own.end())
            .mapToObj(n ->
                n < 2 * own.start()
                    ? grid.extent(n % 2 == 0 ? i : j, n / 2)
                    : grid.extent(j, n - own.start()))
            .iterator();
    try (TileIo.Blocks finished = io.stream(order, 2)) {
      guard.load(tiles.get(i), columns, tile);
      engine.hold(tile);
      for (int k = 0; k < own.start(); k++) {
        journal.await(graph.step(i, layout.firstStrip(k)));
        SignedPanel left = guard.signed(k, finished.next());
        engine.subtractSigned(left, guard.signed(k, finished.next()), tile);
      }
      journal.await(graph.step(j, j));
      DiagonalFactor factor = Objects.requireNonNull(latest);
      factor.permute(engine, tile);
      // A panel leaves one step after it is solved, since a rotation may reach into the next.
      for (int k = own.start(); k <= own.end(); k++) {
        if (k < own.end()) {
          factor.solvePanel(engine, finished.next(), tile, panels.get(k).within(columns));
        }
        if (k > own.start()) {
          SignedPanel done = factor.finish(engine, tile, panels.get(k - 1).within(columns));
          engine.fetch(done.tile());
          io.write(grid.extent(i, k - 1), done.tile());
        }
      }
    }
  }
}
