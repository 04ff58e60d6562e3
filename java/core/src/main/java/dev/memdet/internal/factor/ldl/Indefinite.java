package dev.memdet.internal.factor.ldl;

import dev.memdet.Factorization;

/** What becomes of a diagonal tile that Cholesky cannot factor. */
public enum Indefinite {
  /** It gets negative pivots from where Cholesky stopped, and the guard ends the attempt. */
  REFUSE,
  /** LDL factors it, pivoting inside the tile. */
  PIVOT,
  /** LDL factors it with no pivoting, so that the leading minors stay the input's. */
  KEEP_ORDER;

  public static Indefinite of(Factorization planned, boolean pivoting) {
    return planned == Factorization.CHOLESKY ? REFUSE : pivoting ? PIVOT : KEEP_ORDER;
  }
}
