package dev.memdet.internal.solve;

import dev.memdet.internal.input.Scaling;

/** What a kept factor can do to a vector b. The last three need Cholesky's A = L·Lᵀ. */
public enum Operation {
  /** A⁻¹·b. */
  SOLVE,
  /** A⁻ᵀ·b. */
  SOLVE_TRANSPOSED,
  /** L⁻¹·b. */
  SOLVE_LOWER,
  /** L⁻ᵀ·b. */
  SOLVE_LOWER_TRANSPOSED,
  /** L·b. */
  MULTIPLY_LOWER;

  /** The power of two that takes entry i of b to the scaled matrix's terms. */
  int before(Scaling scaling, int i) {
    return switch (this) {
      case SOLVE, SOLVE_LOWER -> -scaling.row(i);
      case SOLVE_TRANSPOSED -> -scaling.column(i);
      case SOLVE_LOWER_TRANSPOSED, MULTIPLY_LOWER -> 0;
    };
  }

  /** The power of two that takes entry i of the result back. */
  int after(Scaling scaling, int i) {
    return switch (this) {
      case SOLVE -> -scaling.column(i);
      case SOLVE_TRANSPOSED, SOLVE_LOWER_TRANSPOSED -> -scaling.row(i);
      case SOLVE_LOWER -> 0;
      case MULTIPLY_LOWER -> scaling.row(i);
    };
  }
}
