package dev.memdet.internal.factor.ldl;

import dev.memdet.Layout;
import dev.memdet.internal.blas.Op;
import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.engine.SignedPanel;
import dev.memdet.internal.factor.StepState;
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
  /** Reads the diagonal tiles' states. */
  public static List<DiagonalFactor> factors(TileGrid grid, IntFunction<StepState> states) {
    TileSteps graph = grid.graph();
    return IntStream.range(0, grid.blocks().count())
        .mapToObj(j ->
            DiagonalFactor.restore(grid.blocks().get(j).size(), states.apply(graph.step(j, j))))
        .toList();
  }

  /** B ← B·A⁻¹. */
  public void apply(Tile b) {
    forward(b, 0);
    backward(b, 0);
  }

  /** Each row b of B becomes T⁻¹·b. The columns before the panel {@code from} must be zero. */
  public void forward(Tile b, int from) {
    for (int j = layout.firstStrip(from); j < factors.size(); j++) {
      forward(j, b, from);
    }
  }

  /** Each row b of B becomes T⁻ᵀ·S·b, in the columns from the panel {@code from} on. */
  public void backward(Tile b, int from) {
    for (int j = factors.size() - 1; j >= layout.firstStrip(from); j--) {
      backward(j, b, from);
    }
  }

  /** Each row of the product becomes T·b for that row b of B, if T is Cholesky's factor. */
  public void multiply(Tile b, Tile product) {
    Entries.clear(product);
    Partition panels = layout.panels();
    try (TileIo.Blocks blocks = io.stream(layout.blocksOf(Range.upTo(panels.count())), 1)) {
      for (int k = 0; k < panels.count(); k++) {
        for (int s = layout.firstStrip(k); s < factors.size(); s++) {
          engine.gemm(
              1,
              b.columns(panels.get(k)),
              Op.PLAIN,
              blocks.next(),
              Op.TRANSPOSED,
              product.columns(layout.extent(s, k).rows()));
        }
      }
    }
  }

  /** Overwrites B with rows of A⁻¹ from the row {@code first} on, and from that column on. */
  public void inverseRows(Tile b, int first) {
    backward(b, forwardOnIdentity(b, first));
  }

  /** Takes rows of the identity forward, and returns the first panel in which they are not zero. */
  private int forwardOnIdentity(Tile b, int first) {
    int tile = layout.strips().partOf(first);
    // Pivoting may move a row anywhere in its tile.
    int from =
        layout
            .panels()
            .partOf(factors.get(tile).isDefinite() ? first : layout.strips().get(tile).start());
    Entries.clear(b);
    for (int i = 0; i < b.rows(); i++) {
      b.set(i, first + i, 1);
    }
    forward(b, from);
    return from;
  }

  /**
   * The diagonal blocks of A⁻¹ = T⁻ᵀ·S·T⁻¹ for as many rows as B has.
   *
   * @param b any contents, which are lost
   * @param size the blocks' order
   */
  public double[][][] inverseBlocks(Tile b, int first, int size) {
    Partition panels = layout.panels();
    int from = forwardOnIdentity(b, first);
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

  private void backward(int j, Tile b, int from) {
    Partition panels = layout.panels();
    Range range = layout.strips().get(j);
    Range own = panels.partsOf(range).intersection(new Range(from, panels.count()));
    DiagonalFactor factor = factors.get(j);
    for (int k = own.end() - 1; k >= own.start(); k--) {
      factor.finishTransposed(engine, b.columns(range), panels.get(k).within(range));
    }
    try (TileIo.Blocks strip =
        io.stream(
            IntStream.rangeClosed(1, own.end() - from)
                .mapToObj(n -> layout.extent(j, own.end() - n))
                .iterator(),
            1)) {
      for (int k = own.end() - 1; k >= own.start(); k--) {
        factor.solvePanelTransposed(
            engine, strip.next(), b.columns(range), panels.get(k).within(range));
      }
      factor.permuteBack(engine, b.columns(range));
      for (int k = own.start() - 1; k >= from; k--) {
        engine.subtractProduct(b.columns(range), strip.next(), b.columns(panels.get(k)));
      }
    }
  }
}
