package dev.memdet.internal.engine;

import dev.memdet.internal.blas.Op;
import dev.memdet.internal.blas.Solve;
import dev.memdet.internal.tile.Entries;
import dev.memdet.internal.tile.Tile;

/**
 * The arithmetic on tiles that the factorizations are written in.
 *
 * <p>A list of swaps says that index i was exchanged with index {@code swaps[i]}, for i = 0, 1, …
 * in that order.
 */
public interface Engine {
  /**
   * Starts work on a tile without gaps, which may then live elsewhere until the next is held. Its
   * host copy is up to date only where it has been fetched or factored since. After {@link #ldl},
   * only that copy is.
   */
  default void hold(Tile tile) {}

  /** Brings the host's copy of part of the held tile up to date. */
  default void fetch(Tile view) {}

  /** An engine for work that is interleaved with the host's own access to the entries. */
  default Engine onHost() {
    return this;
  }

  /** C += α·op(A)·op(B). */
  void gemm(double alpha, Tile a, Op opA, Tile b, Op opB, Tile c);

  /** C −= A·B. */
  default void subtractProduct(Tile a, Tile b, Tile c) {
    gemm(-1, a, Op.PLAIN, b, Op.PLAIN, c);
  }

  /** C += α·A·Aᵀ, in the lower triangle only. */
  void syrk(double alpha, Tile a, Tile c);

  /** C −= A·S·Bᵀ, where both panels have the signs S. */
  default void subtractSigned(SignedPanel a, SignedPanel b, Tile c) {
    gemm(-1, a.positive(), Op.PLAIN, b.positive(), Op.TRANSPOSED, c);
    gemm(1, a.negative(), Op.PLAIN, b.negative(), Op.TRANSPOSED, c);
  }

  /** C −= A·S·Aᵀ, in the lower triangle only. */
  default void subtractSignedGram(SignedPanel a, Tile c) {
    syrk(-1, a.positive(), c);
    syrk(1, a.negative(), c);
  }

  /** Overwrites B with the solution. */
  void solve(Solve kind, Tile triangle, Tile b);

  /**
   * Overwrites the lower triangle of A = L·Lᵀ with L.
   *
   * @return the number of leading pivots that are positive, which is the order on success
   */
  int cholesky(Tile a);

  /**
   * The same, but a failure leaves the lower triangle as it was. The host's copy must be up to
   * date.
   */
  default boolean tryCholesky(Tile a) {
    // The upper triangle, which is otherwise unused, keeps a copy.
    double[] diagonal = a.diagonal();
    Entries.mirrorLower(a);
    if (cholesky(a) == a.rows()) {
      return true;
    }
    Entries.mirrorUpper(a);
    for (int i = 0; i < diagonal.length; i++) {
      a.set(i, i, diagonal[i]);
    }
    return false;
  }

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
