package dev.memdet.internal.factor.ldl;

import dev.memdet.internal.blas.Op;
import dev.memdet.internal.blas.Solve;
import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.engine.SignedPanel;
import dev.memdet.internal.factor.Pivots;
import dev.memdet.internal.factor.StepState;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.tile.Entries;
import dev.memdet.internal.tile.Tile;
import java.util.Arrays;

/**
 * All but the triangle L of a diagonal tile's factorization, P·A·Pᵀ = L·Q·Λ·Qᵀ·Lᵀ. The rotations Q
 * diagonalize the blocks of order 2 in LDL's D. A tile B below then gives F =
 * B·Pᵀ·L⁻ᵀ·Q·|Λ|^(−1/2). Cholesky is the case where P and Q are the identity and L has absorbed Λ.
 */
public final class DiagonalFactor {
  private final boolean definite;
  private final int[] swaps;
  private final double[] diagonal;
  private final double[] subdiagonal;
  private final double[] eigenvalues;

  /** The tangent of the rotation of columns i and i + 1, or zero. */
  private final double[] tangents;

  private DiagonalFactor(boolean definite, int[] swaps, double[] diagonal, double[] subdiagonal) {
    this.definite = definite;
    this.swaps = swaps;
    this.diagonal = diagonal;
    this.subdiagonal = subdiagonal;
    eigenvalues = diagonal.clone();
    tangents = new double[diagonal.length];
    for (int i = 0; i + 1 < diagonal.length; i++) {
      if (subdiagonal[i] != 0) {
        // Jacobi's rotation forms no product of two entries, so it cannot overflow.
        double tau = (diagonal[i + 1] / subdiagonal[i] - diagonal[i] / subdiagonal[i]) / 2;
        tangents[i] = Math.copySign(1, tau) / (Math.abs(tau) + Math.hypot(1, tau));
        eigenvalues[i] -= tangents[i] * subdiagonal[i];
        eigenvalues[i + 1] += tangents[i] * subdiagonal[i];
      }
    }
  }

  /**
   * Factors a tile in place: by Cholesky if that works, and otherwise as {@code indefinite} says.
   */
  public static DiagonalFactor of(Engine engine, Tile tile, Indefinite indefinite) {
    if (indefinite == Indefinite.REFUSE) {
      int positives = engine.cholesky(tile);
      DiagonalFactor factor = ofCholesky(tile);
      Arrays.fill(factor.eigenvalues, positives, tile.rows(), -1);
      return factor;
    }
    engine.fetch(tile);
    if (mayBeDefinite(tile.diagonal()) && engine.tryCholesky(tile)) {
      return ofCholesky(tile);
    }
    return indefinite == Indefinite.PIVOT ? byLdl(engine, tile) : inOrder(engine.onHost(), tile);
  }

  /** Whether Cholesky is worth trying on a tile with this diagonal. */
  public static boolean mayBeDefinite(double[] diagonal) {
    boolean positive = true;
    for (double entry : diagonal) {
      positive &= entry > 0;
    }
    return positive;
  }

  /** For a tile that holds its Cholesky factor. */
  public static DiagonalFactor ofCholesky(Tile factored) {
    int n = factored.rows();
    double[] squares = factored.diagonal();
    Arrays.setAll(squares, i -> squares[i] * squares[i]);
    return new DiagonalFactor(true, Pivots.noSwaps(n), squares, new double[n]);
  }

  /** Factors a tile in place. */
  public static DiagonalFactor byLdl(Engine engine, Tile tile) {
    double[] subdiagonal = new double[tile.rows()];
    int[] swaps = engine.ldl(tile, subdiagonal);
    return new DiagonalFactor(false, swaps, tile.diagonal(), subdiagonal);
  }

  /** Factors a tile in place with no pivoting, and so with D diagonal. */
  private static DiagonalFactor inOrder(Engine engine, Tile tile) {
    int n = tile.rows();
    eliminateInOrder(engine, tile);
    return new DiagonalFactor(false, Pivots.noSwaps(n), tile.diagonal(), new double[n]);
  }

  /** The upper triangle, which is otherwise unused, holds D₁·L₂₁ᵀ for the update. */
  private static void eliminateInOrder(Engine engine, Tile a) {
    int n = a.rows();
    if (n > 1) {
      Range head = Range.upTo(n / 2);
      Range tail = new Range(n / 2, n);
      eliminateInOrder(engine, a.view(head, head));
      engine.solve(Solve.UNIT_LOWER_TRANSPOSED_RIGHT, a.view(head, head), a.view(tail, head));
      Entries.transpose(a.view(tail, head), a.view(head, tail));
      engine.scaleColumns(
          a.view(tail, head),
          Arrays.stream(a.view(head, head).diagonal()).map(pivot -> 1 / pivot).toArray());
      engine.subtractProduct(a.view(tail, head), a.view(head, tail), a.view(tail, tail));
      eliminateInOrder(engine, a.view(tail, tail));
    }
  }

  public static DiagonalFactor restore(int order, StepState state) {
    return new DiagonalFactor(
        state.take() != 0, state.takeIntegers(order), state.take(order), state.take(order));
  }

  void save(StepState state) {
    state.put(definite ? 1 : 0).put(swaps).put(diagonal).put(subdiagonal);
  }

  public boolean isDefinite() {
    return definite;
  }

  public void recordIn(Pivots pivots, int start) {
    double[] corners = eigenvalues.clone();
    for (int i = 0; i < corners.length; i++) {
      corners[i] = tangents[i] == 0 ? corners[i] : diagonal[i];
    }
    pivots.record(start, eigenvalues, corners, swaps);
  }

  /** B ← B·Pᵀ. */
  public void permute(Engine engine, Tile b) {
    engine.swapColumns(b, swaps);
  }

  /** One step of B ← B·L⁻ᵀ, given the panel of L for these columns. */
  void solvePanel(Engine engine, Tile panel, Tile b, Range columns) {
    engine.solve(solve(), panel.rows(0, columns.size()), b.columns(columns));
    Tile rest = panel.rows(columns.size(), panel.rows());
    engine.gemm(
        -1,
        b.columns(columns),
        Op.PLAIN,
        rest,
        Op.TRANSPOSED,
        b.columns(columns.end(), b.columns()));
  }

  /** One step of B ← B·L⁻¹, from right to left. */
  void solvePanelTransposed(Engine engine, Tile panel, Tile b, Range columns) {
    engine.subtractProduct(
        b.columns(columns.end(), b.columns()),
        panel.rows(columns.size(), panel.rows()),
        b.columns(columns));
    engine.solve(
        definite ? Solve.LOWER_RIGHT : Solve.UNIT_LOWER_RIGHT,
        panel.rows(0, columns.size()),
        b.columns(columns));
  }

  /** The solve that applies L⁻ᵀ. */
  public Solve solve() {
    return definite ? Solve.LOWER_TRANSPOSED_RIGHT : Solve.UNIT_LOWER_TRANSPOSED_RIGHT;
  }

  /**
   * Turns some columns of B·Pᵀ·L⁻ᵀ into those of F, sorted by sign. It must be called from left to
   * right, and may rotate the first column after them.
   */
  public SignedPanel finish(Engine engine, Tile solved, Range columns) {
    Tile panel = solved.columns(columns);
    if (definite) {
      return new SignedPanel(panel, columns.size());
    }
    for (int j = columns.start(); j < columns.end(); j++) {
      rotate(engine, solved, j, 1);
    }
    engine.scaleColumns(panel, factors(columns, false));
    engine.swapColumns(panel, sorting(columns));
    return new SignedPanel(panel, positives(columns));
  }

  /**
   * Multiplies by S and by the transpose of what {@link #finish} does. It must be called from right
   * to left.
   */
  void finishTransposed(Engine engine, Tile solved, Range columns) {
    if (!definite) {
      // The sorting swaps are disjoint, so they are their own inverse.
      engine.swapColumns(solved.columns(columns), sorting(columns));
      engine.scaleColumns(solved.columns(columns), factors(columns, true));
      for (int j = columns.start(); j < columns.end(); j++) {
        rotate(engine, solved, j, -1);
      }
    }
  }

  /** B ← B·P. */
  void permuteBack(Engine engine, Tile b) {
    Pivots.undoColumnSwaps(engine, b, swaps);
  }

  private void rotate(Engine engine, Tile solved, int j, int direction) {
    if (tangents[j] != 0) {
      double cosine = 1 / Math.hypot(1, tangents[j]);
      engine.rotateColumns(solved.columns(j, j + 2), cosine, direction * cosine * tangents[j]);
    }
  }

  private double[] factors(Range columns, boolean signed) {
    return Arrays.stream(eigenvalues, columns.start(), columns.end())
        .map(value -> (signed && value < 0 ? -1 : 1) / Math.sqrt(Math.abs(value)))
        .toArray();
  }

  private int[] sorting(Range columns) {
    int positives = positives(columns);
    int[] sorting = new int[positives];
    int candidate = positives;
    for (int j = 0; j < positives; j++) {
      sorting[j] = j;
      if (!isPositive(columns.start() + j)) {
        while (!isPositive(columns.start() + candidate)) {
          candidate++;
        }
        sorting[j] = candidate++;
      }
    }
    return sorting;
  }

  int positives(Range columns) {
    return (int)
        Arrays.stream(eigenvalues, columns.start(), columns.end())
            .filter(value -> value > 0)
            .count();
  }

  private boolean isPositive(int column) {
    return eigenvalues[column] > 0;
  }
}
