package dev.memdet.internal.engine;

import dev.memdet.internal.blas.Op;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.tile.Tile;

/** A way for a team to share out matrix products, which it counts on a meter. */
interface Products {
  /** The share of a result that one task computes. */
  record Part(Range rows, Range columns) {}

  /** C += α·op(A)·op(B). */
  void gemm(double alpha, Tile a, Op opA, Tile b, Op opB, Tile c);

  /** C += α·A·Aᵀ, in the lower triangle only. */
  void syrk(double alpha, Tile a, Tile c);
}
