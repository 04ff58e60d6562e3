package dev.memdet;

import dev.memdet.internal.run.Result;
import java.util.List;
import java.util.Optional;

/** A determinant, as sign · exp(logAbsDet). It is immutable: each array is a fresh copy. */
public sealed interface LogDet permits Result {
  /** {@return ln |det A|, which is negative infinity for a singular matrix} */
  double logAbsDet();

  /** {@return the determinant's sign: 1, −1, or 0 for a singular matrix} */
  int sign();

  /** {@return the number of rows} */
  int order();

  /** {@return the factorization that was used in the end} */
  Factorization factorization();

  /** {@return where the arithmetic ran} */
  Backend backend();

  /**
   * {@return the pivots, whose product is the determinant of the permuted matrix} They are U's
   * diagonal for LU, the squares of L's diagonal for Cholesky, and D's diagonal for LDL, where a
   * block of order 2 gives its two eigenvalues.
   */
  double[] pivots();

  /**
   * {@return for each row of the factored matrix, the input row that it came from} LDL permutes the
   * columns in the same way. Cholesky permutes nothing.
   */
  int[] permutation();

  /** {@return ln |det| of the permuted matrix's leading submatrices, of orders 1 to m} */
  double[] leadingLogAbsDets();

  /** {@return the inertia, unless the factorization was LU} */
  Optional<Inertia> inertia();

  /** {@return the reasons, if any, for caution} */
  List<Warning> warnings();

  /** {@return what the run cost} */
  Report report();

  /**
   * {@return what was added to the diagonal, beside the shift, for {@link Options#withAutoJitter}}
   */
  double jitter();
}
