package dev.memdet.internal.run;

import dev.memdet.Factorization;
import dev.memdet.Inertia;
import dev.memdet.Remedy;
import dev.memdet.internal.factor.Pivots;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.input.Scaling;

/** What follows from the pivots of a scaled matrix, for the matrix before it was scaled. */
record Determinant(Pivots pivots, Factorization factorization, Scaling scaling) {
  private static final double LN_2 = Math.log(2);

  Determinant {
    for (int i = 0; i < pivots.order(); i++) {
      if (!Double.isFinite(pivots.value(i))) {
        throw Failures.numerical(
                "Pivot growth overflowed the elimination at pivot %d (counting from 0). If the"
                    + " arithmetic is float32, use %s.",
                i, Remedy.FLOAT64)
            .at(i, i);
      }
    }
  }

  int sign() {
    int sign = 1;
    for (int i = 0; i < pivots.order(); i++) {
      // A symmetric swap exchanges two columns as well, which cancels.
      boolean flips = factorization == Factorization.LU && pivots.isSwapped(i);
      sign *= (int) Math.signum(pivots.value(i)) * (flips ? -1 : 1);
    }
    return sign;
  }

  double pivot(int i) {
    return Math.scalb(pivots.value(i), exponent(i));
  }

  /** Running sums of logarithms, compensated so that their error does not grow with the order. */
  double[] leadingLogAbs() {
    double[] minors = new double[pivots.order()];
    double sum = 0;
    double lost = 0;
    for (int i = 0; i < minors.length; i++) {
      double term = logAbs(pivots.value(i), i);
      double corner = pivots.corner(i) == pivots.value(i) ? term : logAbs(pivots.corner(i), i);
      minors[i] = sum + (lost + corner);
      double next = sum + term;
      if (Double.isFinite(next)) {
        lost += Math.abs(sum) >= Math.abs(term) ? (sum - next) + term : (term - next) + sum;
      }
      sum = next;
    }
    return minors;
  }

  Inertia inertia() {
    int positive = 0;
    int negative = 0;
    for (int i = 0; i < pivots.order(); i++) {
      positive += pivots.value(i) > 0 ? 1 : 0;
      negative += pivots.value(i) < 0 ? 1 : 0;
    }
    return new Inertia(positive, negative, pivots.order() - positive - negative);
  }

  private double logAbs(double pivot, int i) {
    return Math.log(Math.abs(pivot)) + exponent(i) * LN_2;
  }

  /** The power of two by which pivot i was divided. */
  private int exponent(int i) {
    int row = pivots.row(i);
    return scaling.row(row) + scaling.column(factorization == Factorization.LU ? i : row);
  }
}
