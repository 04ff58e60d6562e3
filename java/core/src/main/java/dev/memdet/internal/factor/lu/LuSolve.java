package dev.memdet.internal.factor.lu;

import dev.memdet.internal.blas.Solve;
import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.factor.Pivots;
import dev.memdet.internal.index.Partition;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.plan.Extent;
import dev.memdet.internal.plan.LowerLayout;
import dev.memdet.internal.plan.Slabs;
import dev.memdet.internal.plan.UpperLayout;
import dev.memdet.internal.store.TileIo;
import dev.memdet.internal.tile.Tile;
import java.util.List;
import java.util.stream.IntStream;

/** Solves with a kept P·A = L·U. The forward half is what the factorization does to a slab. */
public record LuSolve(Engine engine, TileIo io, Slabs slabs, Pivots pivots) {
  /** B ← A⁻¹·B. */
  public void apply(Tile b) {
    LowerLayout layout = slabs.layout();
    Partition panels = layout.panels();
    try (TileIo.Blocks lower = io.stream(layout.blocksOf(Range.upTo(panels.count())), 1)) {
      for (int k = 0; k < panels.count(); k++) {
        LuPanel.replay(engine, layout, k, pivots, lower, b.rows(panels.get(k).start(), b.rows()));
      }
    }
    for (int k = panels.count() - 1; k >= 0; k--) {
      backward(k, b);
    }
  }

  /** B ← B·A⁻¹, which solves with Aᵀ for each row. */
  public void applyToRows(Tile b) {
    int count = slabs.layout().panels().count();
    for (int k = 0; k < count; k++) {
      rowsThroughUpper(k, b);
    }
    for (int k = count - 1; k >= 0; k--) {
      rowsThroughLower(k, b);
    }
  }

  private void rowsThroughUpper(int k, Tile b) {
    Range panel = slabs.layout().panels().get(k);
    List<Extent> extents =
        IntStream.rangeClosed(0, slabs.layout().firstStrip(k))
            .mapToObj(s -> slabs.keptUpper().orElseThrow().extent(s, k))
            .toList();
    try (TileIo.Blocks upper = io.stream(extents.iterator(), 1)) {
      for (Extent extent : extents) {
        Tile block = upper.next();
        Range above = extent.rows().intersection(Range.upTo(panel.start()));
        engine.subtractProduct(b.columns(above), block.rows(0, above.size()), b.columns(panel));
        if (extent.rows().end() == panel.end()) {
          engine.solve(
              Solve.UPPER_RIGHT, block.rows(panel.within(extent.rows())), b.columns(panel));
        }
      }
    }
  }

  private void rowsThroughLower(int k, Tile b) {
    LowerLayout layout = slabs.layout();
    Range panel = layout.panels().get(k);
    List<Extent> extents =
        IntStream.range(layout.firstStrip(k), layout.strips().count())
            .mapToObj(s -> layout.extent(s, k))
            .toList()
            .reversed();
    try (TileIo.Blocks lower = io.stream(extents.iterator(), 1)) {
      for (Extent extent : extents) {
        Tile block = lower.next();
        Range below = new Range(Math.max(panel.end(), extent.rows().start()), extent.rows().end());
        engine.subtractProduct(
            b.columns(below), block.rows(below.within(extent.rows())), b.columns(panel));
        if (extent.rows().start() == panel.start()) {
          engine.solve(Solve.UNIT_LOWER_RIGHT, block.rows(0, panel.size()), b.columns(panel));
        }
      }
    }
    Pivots.undoColumnSwaps(engine, b.columns(panel.start(), b.columns()), pivots.swaps(panel));
  }

  /** X_k = U_kk⁻¹·Y_k, which is then taken out of the rows above. */
  private void backward(int k, Tile b) {
    UpperLayout layout = slabs.keptUpper().orElseThrow();
    Range panel = slabs.layout().panels().get(k);
    int last = slabs.layout().firstStrip(k);
    List<Extent> extents =
        IntStream.rangeClosed(0, last).mapToObj(n -> layout.extent(last - n, k)).toList();
    try (TileIo.Blocks upper = io.stream(extents.iterator(), 1)) {
      for (Extent extent : extents) {
        Tile block = upper.next();
        if (extent.rows().end() == panel.end()) {
          engine.solve(Solve.UPPER_LEFT, block.rows(panel.within(extent.rows())), b.rows(panel));
        }
        Range above = extent.rows().intersection(Range.upTo(panel.start()));
        engine.subtractProduct(block.rows(0, above.size()), b.rows(panel), b.rows(above));
      }
    }
  }
}
