package dev.memdet.internal.factor;

import dev.memdet.Layout;
import dev.memdet.internal.blas.Op;
import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.engine.SignedPanel;
import dev.memdet.internal.index.Partition;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.plan.LowerLayout;
import dev.memdet.internal.plan.TileGrid;
import dev.memdet.internal.plan.TileSteps;
import dev.memdet.internal.store.TileIo;
import dev.memdet.internal.tile.Entries;
import dev.memdet.internal.tile.Tile;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Solves with a kept A = T·S·Tᵀ, where T's diagonal tiles are Pᵀ·L·Q·|Λ|^½ and those below are F·S.
 * The right-hand sides are rows, so that the forward half is what the factorization does to a tile.
 */
public record LdlSolve(Engine engine, TileIo io, LowerLayout layout, List<DiagonalFactor> factors) {
  /** Reads the diagonal tiles' notes. */
  public static List<DiagonalFactor> factors(TileGrid grid, IntFunction<StepState> notes) {
    TileSteps graph = grid.graph();
    return IntStream.range(0, grid.blocks().count())
        .mapToObj(
            j -> DiagonalFactor.restore(grid.blocks().get(j).size(), notes.apply(graph.step(j, j))))
        .toList();
  }

  /** B ← B·A⁻¹. */
  public void apply(Tile b) {
    applyHalf(Op.PLAIN, b);
    applyHalf(Op.TRANSPOSED, b);
  }

  /** Each row b of B becomes T⁻¹·b, or T⁻ᵀ·S·b. */
  public void applyHalf(Op op, Tile b) {
    for (int j = 0; j < factors.size(); j++) {
      if (op == Op.PLAIN) {
        forward(j, b, 0);
      } else {
        backward(factors.size() - 1 - j, b);
      }
    }
  }

  /**
   * The diagonal blocks of A⁻¹ = T⁻ᵀ·S·T⁻¹ for as many rows as B has, if nothing was pivoted.
   *
   * @param b any contents, which are lost
   * @param size the blocks' order
   */
  public double[][][] inverseBlocks(Tile b, int first, int size) {
    Partition panels = layout.panels();
    // These rows of the identity, and so of T⁻ᵀ, are zero before their own panel.
    int from = panels.partOf(first);
    b.memory().asSlice(0, b.bytes()).fill((byte) 0);
    for (int i = 0; i < b.rows(); i++) {
      b.set(i, first + i, 1);
    }
    for (int j = layout.firstStrip(from); j < factors.size(); j++) {
      forward(j, b, from);
    }
    double[][][] blocks = new double[b.rows() / size][size][size];
    double[] column = new double[b.rows()];
    for (int k = from; k < panels.count(); k++) {
      int positives = positives(k);
      for (int j = 0; j < panels.get(k).size(); j++) {
        Entries.load(b.columns(panels.get(k)).columns(j, j + 1), Layout.COLUMN_MAJOR, column);
        addOuterProducts(j < positives ? 1 : -1, column, blocks);
      }
    }
    return blocks;
  }

  private static void addOuterProducts(double sign, double[] column, double[][][] blocks) {
    for (int point = 0; point < blocks.length; point++) {
      int size = blocks[point].length;
      for (int a = 0; a < size; a++) {
        double[] row = blocks[point][a];
        double factor = sign * column[point * size + a];
        for (int c = 0; c < size; c++) {
          row[c] += factor * column[point * size + c];
        }
      }
    }
  }

  private int positives(int panel) {
    int tile = layout.firstStrip(panel);
    return factors
        .get(tile)
        .positives(layout.panels().get(panel).within(layout.strips().get(tile)));
  }

  /** B's columns before the panel {@code from} are zero. */
  private void forward(int j, Tile b, int from) {
    Partition panels = layout.panels();
    Range range = layout.strips().get(j);
    Range own = panels.partsOf(range);
    DiagonalFactor factor = factors.get(j);
    try (TileIo.Blocks strip =
        io.stream(
            IntStream.range(from, own.end()).mapToObj(k -> layout.extent(j, k)).iterator(), 1)) {
      for (int k = from; k < own.start(); k++) {
        int positives = positives(k);
        engine.subtractSigned(
            new SignedPanel(b.columns(panels.get(k)), positives),
            new SignedPanel(strip.next(), positives),
            b.columns(range));
      }
      factor.permute(engine, b.columns(range));
      for (int k = Math.max(from, own.start()); k < own.end(); k++) {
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
    try (TileIo.Blocks strip =
        io.stream(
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
