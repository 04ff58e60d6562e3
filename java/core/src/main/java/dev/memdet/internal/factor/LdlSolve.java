package dev.memdet.internal.factor;

import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.plan.LowerLayout;
import dev.memdet.internal.plan.Partition;
import dev.memdet.internal.store.Conveyor;
import dev.memdet.internal.tile.Range;
import dev.memdet.internal.tile.Tile;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Solves with a kept A = T·S·Tᵀ, where T's diagonal tiles are Pᵀ·L·Q·|Λ|^½ and those below are F·S.
 * The right-hand sides are rows, so that the forward half is what the factorization does to a tile.
 */
public record LdlSolve(
    Engine engine, Conveyor conveyor, LowerLayout layout, List<DiagonalFactor> factors) {
  /** Reads the diagonal tiles' notes. Each column of tiles has one step for each of its tiles. */
  public static List<DiagonalFactor> factors(Partition tiles, IntFunction<Note> notes) {
    List<DiagonalFactor> factors = new ArrayList<>();
    for (int j = 0, step = 0; j < tiles.count(); step += tiles.count() - j, j++) {
      factors.add(DiagonalFactor.restore(tiles.get(j).size(), notes.apply(step)));
    }
    return factors;
  }

  /** B ← B·A⁻¹. */
  public void apply(Tile b) {
    for (int j = 0; j < factors.size(); j++) {
      forward(j, b);
    }
    for (int j = factors.size() - 1; j >= 0; j--) {
      backward(j, b);
    }
  }

  private void forward(int j, Tile b) {
    Partition panels = layout.panels();
    Range range = layout.strips().get(j);
    Range own = panels.partsOf(range);
    DiagonalFactor factor = factors.get(j);
    try (Conveyor.Feed strip =
        conveyor.stream(
            IntStream.range(0, own.end()).mapToObj(k -> layout.extent(j, k)).iterator(), 1)) {
      for (int k = 0; k < own.start(); k++) {
        int tile = layout.firstStrip(k);
        int positives =
            factors.get(tile).positives(panels.get(k).within(layout.strips().get(tile)));
        new SignedPanel(b.columns(panels.get(k)), positives)
            .subtractProduct(engine, new SignedPanel(strip.next(), positives), b.columns(range));
      }
      factor.permute(engine, b.columns(range));
      for (int k = own.start(); k < own.end(); k++) {
        factor.solvePanel(engine, strip.next(), b.columns(range), panels.get(k).within(range));
      }
    }
    for (int k = own.start(); k < own.end(); k++) {
      factor.finish(engine, b.columns(range), panels.get(k).within(range));
    }
  }

  private void backward(int j, Tile b) {
    Partition panels = layout.panels();
    Range range = layout.strips().get(j);
    Range own = panels.partsOf(range);
    DiagonalFactor factor = factors.get(j);
    for (int k = own.end() - 1; k >= own.start(); k--) {
      factor.finishTransposed(engine, b.columns(range), panels.get(k).within(range));
    }
    try (Conveyor.Feed strip =
        conveyor.stream(
            IntStream.rangeClosed(1, own.end())
                .mapToObj(n -> layout.extent(j, own.end() - n))
                .iterator(),
            1)) {
      for (int k = own.end() - 1; k >= own.start(); k--) {
        factor.solvePanelTransposed(
            engine, strip.next(), b.columns(range), panels.get(k).within(range));
      }
      factor.permuteBack(engine, b.columns(range));
      for (int k = own.start() - 1; k >= 0; k--) {
        engine.subtractProduct(b.columns(range), strip.next(), b.columns(panels.get(k)));
      }
    }
  }
}
