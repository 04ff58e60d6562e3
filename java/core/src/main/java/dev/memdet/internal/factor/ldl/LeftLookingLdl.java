package dev.memdet.internal.factor.ldl;

import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.engine.SignedPanel;
import dev.memdet.internal.factor.Context;
import dev.memdet.internal.factor.Guard;
import dev.memdet.internal.factor.Outcome;
import dev.memdet.internal.factor.Pivots;
import dev.memdet.internal.factor.StepState;
import dev.memdet.internal.factor.Steps;
import dev.memdet.internal.index.Partition;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.plan.Extent;
import dev.memdet.internal.plan.TileGrid;
import dev.memdet.internal.plan.TileSteps;
import dev.memdet.internal.store.TileIo;
import dev.memdet.internal.tile.Entries;
import dev.memdet.internal.tile.Tile;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The default Cholesky and LDL, as A = F·S·Fᵀ with S a diagonal of ±1. A step makes one tile of F:
 *
 * <pre>
 *   P·(Aⱼⱼ − Σ Fⱼₖ·Sₖ·Fⱼₖᵀ)·Pᵀ = L·Q·Λ·Qᵀ·Lᵀ                 on the diagonal
 *   Fᵢⱼ = (Aᵢⱼ − Σ Fᵢₖ·Sₖ·Fⱼₖᵀ)·Pᵀ·L⁻ᵀ·Q·|Λ|^(−1/2)           below it
 * </pre>
 *
 * The tile is read once, updated by the finished panels k that stream past it, and written once.
 * For Cholesky, P, Q, Λ and S are the identity.
 */
public final class LeftLookingLdl implements Steps {
  private final Context context;
  private final Engine engine;
  private final TileIo io;
  private final TileGrid grid;
  private final TileSteps graph;
  private final Partition tiles;
  private final Partition panels;
  private final Indefinite indefinite;
  private final Pivots pivots;
  private final SymmetricGuard guard;
  private final Tile resident;

  /** That of the latest diagonal tile. */
  private @Nullable DiagonalFactor latest;

  public LeftLookingLdl(Context context, TileGrid grid, Indefinite indefinite) {
    this.context = context;
    this.grid = grid;
    this.indefinite = indefinite;
    engine = context.engine();
    io = context.io();
    graph = grid.graph();
    tiles = grid.layout().strips();
    panels = grid.layout().panels();
    pivots = new Pivots(context.order());
    // LU is there to fall back on, so allow no more growth than a stable factorization would show.
    guard =
        new SymmetricGuard(
            context,
            pivots,
            panels,
            indefinite,
            Outcome.stableGrowth(context.order(), context.precision()));
    resident = context.resident((long) tiles.largest() * tiles.largest());
  }

  @Override
  public void compute(int step) {
    if (graph.isDiagonal(step)) {
      diagonal(graph.column(step));
    } else {
      below(graph.row(step), graph.column(step));
    }
  }

  private void diagonal(int j) {
    Range range = tiles.get(j);
    Range own = panels.partsOf(range);
    Tile tile = resident.reshaped(range.size(), range.size());
    try (TileIo.Blocks finished = io.stream(grid.inputs(j, j), 1)) {
      load(range, range, tile);
      for (int k = 0; k < own.start() && !guard.objects(); k++) {
        SignedPanel panel = next(finished, j, k);
        engine.subtractSignedGram(panel, tile);
        guard.observeBelow(range, panels.get(k), panel);
      }
    }
    guard.observeGrowth(range);
    if (guard.objects()) {
      return;
    }
    latest = DiagonalFactor.of(engine, tile, indefinite);
    latest.recordIn(pivots, range.start());
    guard.observeDiagonal(range, latest, tile);
    for (int k = own.start(); k < own.end() && range.end() <= grid.storedColumns(); k++) {
      Extent extent = grid.extent(j, k);
      Tile block = tile.view(extent.rows().within(range), extent.columns().within(range));
      // What earlier steps left above the diagonal would make the stored bytes depend on history.
      Entries.clearUpper(block);
      io.write(extent, block);
    }
  }

  private void below(int i, int j) {
    Range columns = tiles.get(j);
    Range own = panels.partsOf(columns);
    Tile tile =
        io.place(new Extent(grid.extent(i, own.start()).offset(), tiles.get(i), columns))
            .orElse(resident.reshaped(tiles.get(i).size(), columns.size()));
    try (TileIo.Blocks finished = io.stream(grid.inputs(i, j), 2)) {
      load(tiles.get(i), columns, tile);
      if (guard.objects()) {
        return;
      }
      for (int k = 0; k < own.start(); k++) {
        engine.subtractSigned(next(finished, i, k), next(finished, j, k), tile);
      }
      context.scheduler().await(graph.step(j, j));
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

  private void load(Range rows, Range columns, Tile tile) {
    guard.observeInput(rows, columns, tile, context.loader().loadSymmetric(rows, columns, tile));
    engine.hold(tile);
  }

  /** Fᵢₖ, which is the next block in the stream. */
  private SignedPanel next(TileIo.Blocks finished, int i, int k) {
    context.scheduler().await(graph.step(i, grid.layout().firstStrip(k)));
    return pivots.signed(panels.get(k), finished.next());
  }

  @Override
  public int count() {
    return graph.last();
  }

  @Override
  public Guard guard() {
    return guard;
  }

  @Override
  public void save(int step, StepState state) {
    Range rows = tiles.get(graph.row(step));
    if (graph.isDiagonal(step)) {
      Objects.requireNonNull(latest).save(state);
      guard.saveDiagonal(rows, state);
    }
    guard.saveInput(rows, state);
  }

  @Override
  public void restore(int step, StepState state) {
    Range rows = tiles.get(graph.row(step));
    if (graph.isDiagonal(step)) {
      latest = DiagonalFactor.restore(rows.size(), state);
      latest.recordIn(pivots, rows.start());
      guard.restoreDiagonal(rows, latest, state);
    }
    guard.restoreInput(rows, state);
  }
}
