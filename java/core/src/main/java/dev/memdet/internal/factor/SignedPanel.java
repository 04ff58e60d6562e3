package dev.memdet.internal.factor;

import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.engine.Op;
import dev.memdet.internal.tile.Tile;

/**
 * Columns of F in A = F·S·Fᵀ, where S is diagonal with entries ±1. Cholesky and LDL both take this
 * form. The columns with +1 come first, so an update is two plain products with no scaled copy.
 */
record SignedPanel(Tile tile, int positives) {
  /** C −= this·S·otherᵀ. */
  void subtractProduct(Engine engine, SignedPanel other, Tile c) {
    engine.multiplyAdd(-1, positive(), Op.PLAIN, other.positive(), Op.TRANSPOSED, c);
    engine.multiplyAdd(1, negative(), Op.PLAIN, other.negative(), Op.TRANSPOSED, c);
  }

  /** C −= this·S·thisᵀ, in the lower triangle. */
  void subtractGram(Engine engine, Tile c) {
    engine.gramAdd(-1, positive(), c);
    engine.gramAdd(1, negative(), c);
  }

  private Tile positive() {
    return tile.columns(0, positives);
  }

  private Tile negative() {
    return tile.columns(positives, tile.columns());
  }
}
