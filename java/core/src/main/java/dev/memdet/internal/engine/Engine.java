package dev.memdet.internal.engine;

import dev.memdet.internal.tile.Tile;

/**
 * The arithmetic on tiles that the factorizations are written in.
 *
 * <p>A list of swaps says that index i was exchanged with index {@code swaps[i]}, for i = 0, 1, …
 * in that order.
 */
public interface Engine {
  /** C += α·op(A)·op(B). */
  void multiplyAdd(double alpha, Tile a, Op opA, Tile b, Op opB, Tile c);

  /** C −= A·B. */
  default void subtractProduct(Tile a, Tile b, Tile c) {
    multiplyAdd(-1, a, Op.PLAIN, b, Op.PLAIN, c);
  }

  /** C += α·A·Aᵀ, in the lower triangle only. */
  void gramAdd(double alpha, Tile a, Tile c);

  /** Overwrites B with the solution. */
  void solve(Solve kind, Tile triangle, Tile b);

  /**
   * Overwrites the lower triangle of A = L·Lᵀ with L.
   *
   * @return the number of leading pivots that are positive, which is the order on success
   */
  int cholesky(Tile a);

  /**
   * Overwrites the lower triangle of P·A·Pᵀ = L·D·Lᵀ with the unit L and with D's diagonal.
   *
   * @param subdiagonal receives D's subdiagonal, which is zero outside blocks of order 2
   * @return P, as swaps
   */
  int[] ldl(Tile a, double[] subdiagonal);

  /**
   * Overwrites P·A = L·U, which is at least as tall as it is wide, with the unit L and with U. A
   * zero pivot is no failure.
   *
   * @return P, as swaps
   */
  int[] lu(Tile a);

  void swapRows(Tile a, int[] swaps);

  void swapColumns(Tile a, int[] swaps);

  /** Multiplies each column by its factor. */
  void scaleColumns(Tile a, double[] factors);

  /** Multiplies two columns by the rotation [[c, s], [−s, c]] from the right. */
  void rotateColumns(Tile pair, double cosine, double sine);
}
