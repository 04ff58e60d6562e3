package dev.memdet.internal.blas;

/** What a triangular solve makes of B. A unit triangle's diagonal is taken to be ones. */
public enum Solve {
  /** L⁻¹·B, with a unit L. */
  UNIT_LOWER_LEFT(true, true, false, true),
  /** B·L⁻ᵀ. */
  LOWER_TRANSPOSED_RIGHT(false, true, true, false),
  /** B·L⁻ᵀ, with a unit L. */
  UNIT_LOWER_TRANSPOSED_RIGHT(false, true, true, true),
  /** B·U⁻¹. */
  UPPER_RIGHT(false, false, false, false),
  /** U⁻¹·B. */
  UPPER_LEFT(true, false, false, false),
  /** B·L⁻¹. */
  LOWER_RIGHT(false, true, false, false),
  /** B·L⁻¹, with a unit L. */
  UNIT_LOWER_RIGHT(false, true, false, true);

  public final boolean left;
  public final boolean lower;
  public final boolean transposed;
  public final boolean unit;

  Solve(boolean left, boolean lower, boolean transposed, boolean unit) {
    this.left = left;
    this.lower = lower;
    this.transposed = transposed;
    this.unit = unit;
  }

  /** Whether the unknowns come out first to last. */
  public boolean isForward() {
    return left == (lower != transposed);
  }
}
