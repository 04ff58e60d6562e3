package dev.memdet.internal.factor;

import dev.memdet.Factorization;

/** The factorization of a matrix of order 0, which has no steps. */
public final class EmptyFactorization extends Guard implements Steps {
  public EmptyFactorization(Context context) {
    super(context);
  }

  @Override
  public int count() {
    return 0;
  }

  @Override
  public void compute(int step) {
    throw new IndexOutOfBoundsException(step);
  }

  @Override
  public Guard guard() {
    return this;
  }

  @Override
  public Outcome outcome() {
    boolean symmetric = context.attempt().plan().problem().isSymmetric();
    return new Outcome(symmetric ? Factorization.CHOLESKY : Factorization.LU, new Pivots(0), 0);
  }
}
