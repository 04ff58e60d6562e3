package dev.memdet.internal.factor;

/** What becomes of a diagonal tile that Cholesky cannot factor. */
public enum Indefinite {
  /** The run fails. */
  REFUSE,
  /** LDL factors it, pivoting inside the tile. */
  PIVOT,
  /** LDL factors it with no pivoting, so that the leading minors stay the input's. */
  KEEP_ORDER
}
