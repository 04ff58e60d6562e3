package dev.memdet;

/** The factorization that a determinant comes from. */
public enum Factorization {
  /** A = L·Lᵀ. */
  CHOLESKY,
  /** P·A·Pᵀ = L·D·Lᵀ, where D has blocks of order 1 and 2. */
  LDL,
  /** P·A = L·U. */
  LU
}
