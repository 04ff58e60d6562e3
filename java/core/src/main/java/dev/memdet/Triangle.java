package dev.memdet;

/** One half of a symmetric matrix, diagonal included. */
public enum Triangle {
  /** The entries whose row is at least their column. */
  LOWER,
  /** The entries whose row is at most their column. */
  UPPER
}
