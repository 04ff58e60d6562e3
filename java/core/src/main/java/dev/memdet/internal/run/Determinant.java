package dev.memdet.internal.run;

import dev.memdet.Factorization;
import dev.memdet.Inertia;
import dev.memdet.internal.factor.Pivots;
import dev.memdet.internal.host.Failures;

/** What follows from the pivots of a matrix that was divided by 2 to the power {@code exponent}. */
record Determinant(Pivots pivots, Factorization factorization, int exponent) {
  private static final double LN_2 = Math.log(2);

  Determinant {
    for (int i = 0; i < pivots.order(); i++) {
      if (!Double.isFinite(pivots.value(i))) {
        throw Failures.numerical(
            "The elimination overflowed at pivot %d (counting from 0). Scale the matrix down (--scale),"
                + " or use --precision float64.",
            i);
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

  /** Running sums of logarithms, compensated so that their error does not grow with the order. */
  double[] leadingLogAbs() {
    double[] minors = new double[pivots.order()];
    double sum = 0;
    double lost = 0;
    for (int i = 0; i < minors.length; i++) {
      double term = logAbs(pivots.value(i));
      double corner = pivots.corner(i) == pivots.value(i) ? term : logAbs(pivots.corner(i));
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

  private double logAbs(double pivot) {
    return Math.log(Math.abs(pivot)) + exponent * LN_2;
  }
}
