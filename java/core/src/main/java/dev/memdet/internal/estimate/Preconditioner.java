package dev.memdet.internal.estimate;

/**
 * A positive definite P = W·Wᵀ whose determinant is known. Then ln det A = ln det P + tr ln
 * (W⁻¹·A·W⁻ᵀ), and the closer P is to A, the less is left to estimate.
 */
public interface Preconditioner {
  String name();

  double logDet();

  /** Overwrites each vector x with W⁻¹·x. */
  void solve(double[][] vectors);

  /** Overwrites each vector x with W⁻ᵀ·x. */
  void solveTransposed(double[][] vectors);
}
