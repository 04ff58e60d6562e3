package dev.memdet.internal.estimate.flodance;

import dev.memdet.internal.blas.SmallProblems;
import dev.memdet.internal.estimate.Special;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/**
 * The paper's law: ℓₙ/n = const + c₀·(1 − 1/n) − Σ νᵢ·ln n!/n^(i+1), for i from 0 to q.
 *
 * <p>The paper's box subtracts the response at n₀ but not the covariates, which biases it after a
 * burn-in. Here both are subtracted. For n₀ = 1 the two agree.
 */
final class PublishedLaw {
  private static final int MOST_TERMS_TRIED = 6;

  private final int burnIn;
  private final int terms;
  private final double anchor;
  private final double[] coefficients;

  /** Fits ℓₙ for n up to {@code samples}. */
  PublishedLaw(double[] observed, int samples, int burnIn, int terms) {
    this.burnIn = burnIn;
    this.terms = terms;
    anchor = observed[burnIn - 1] / burnIn;
    double[][] columns = new double[terms + 2][samples - burnIn];
    double[] y = new double[samples - burnIn];
    for (int n = burnIn + 1; n <= samples; n++) {
      double weight = n / Math.sqrt(n - 1);
      y[n - burnIn - 1] = weight * (observed[n - 1] / n - anchor);
      for (int k = 0; k < columns.length; k++) {
        columns[k][n - burnIn - 1] = weight * (covariate(k, n) - covariate(k, burnIn));
      }
    }
    coefficients = SmallProblems.leastSquares(columns, y);
  }

  /**
   * Picks what is not given by how well fits to a third and a half of the sample predict its end.
   */
  static PublishedLaw validated(double[] observed, OptionalInt burnIn, OptionalInt terms) {
    int samples = observed.length;
    int[] burnIns =
        burnIn.isPresent()
            ? new int[] {burnIn.getAsInt()}
            : new int[] {1, samples / 100 + 1, samples / 30 + 1, samples / 10 + 1};
    int[] orders =
        terms.isPresent()
            ? new int[] {terms.getAsInt()}
            : IntStream.rangeClosed(0, MOST_TERMS_TRIED).toArray();
    int[] best = {burnIns[0], orders[0]};
    double least = Double.POSITIVE_INFINITY;
    for (int n0 : burnIns) {
      for (int q : orders) {
        int span = samples - n0;
        if (span / 3 >= q + 2 && burnIns.length * orders.length > 1) {
          double error = 0;
          for (int end : new int[] {n0 + span / 3, n0 + span / 2}) {
            error +=
                Math.abs(
                    new PublishedLaw(observed, end, n0, q).predict(samples)
                        - observed[samples - 1]);
          }
          best = error < least ? new int[] {n0, q} : best;
          least = Math.min(least, error);
        }
      }
    }
    return new PublishedLaw(observed, samples, best[0], best[1]);
  }

  double predict(double n) {
    double mean = anchor;
    for (int k = 0; k < coefficients.length; k++) {
      mean += coefficients[k] * (covariate(k, n) - covariate(k, burnIn));
    }
    return n * mean;
  }

  double[] coefficients() {
    return coefficients.clone();
  }

  int burnIn() {
    return burnIn;
  }

  int terms() {
    return terms;
  }

  private static double covariate(int k, double n) {
    return k == 0 ? 1 - 1 / n : -Special.logFactorial(n) / Math.pow(n, k);
  }
}
