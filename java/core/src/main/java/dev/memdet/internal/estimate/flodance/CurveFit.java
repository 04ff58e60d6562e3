package dev.memdet.internal.estimate.flodance;

import dev.memdet.internal.blas.SmallProblems;
import dev.memdet.internal.estimate.Limits;
import dev.memdet.internal.estimate.Special;
import dev.memdet.internal.host.Failures;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The curve of detkit's FitLogdet, for the Python front end: y(x) in the basis ln x!, x, 1, then ln
 * x!/xⁱ for i from 1 to m, then 1/xⁱ for i from 1 to n. Residuals are weighted by x^(−α).
 */
public record CurveFit(int m, int n, double alpha) {
  /**
   * Returns the coefficients. A positive λ also penalizes the integral of the weighted curve's y″².
   */
  public double[] fit(double[] x, double[] y, double lambda) {
    int count = x.length;
    int terms = 3 + Limits.atLeast(0, m, "m") + Limits.atLeast(0, n, "n");
    if (count < terms
        || y.length != count
        || !DoubleStream.concat(Arrays.stream(x), Arrays.stream(y)).allMatch(Double::isFinite)) {
      throw Failures.input(
          "A fit with %d terms needs at least as many finite points, each with an x and a y.",
          terms);
    }
    double[][] columns = new double[terms][lambda > 0 ? 2 * count : count];
    double[] target = new double[columns[0].length];
    for (int i = 0; i < count; i++) {
      target[i] = y[i] * Math.pow(x[i], -alpha);
      double width = Math.abs(x[Math.min(count - 1, i + 1)] - x[Math.max(0, i - 1)]) / 2;
      for (int k = 0; k < terms; k++) {
        columns[k][i] = weighted(k, x[i]);
        if (lambda > 0) {
          double h = x[i] * 1e-3;
          columns[k][count + i] =
              Math.sqrt(lambda * width)
                  * (weighted(k, x[i] + h) - 2 * columns[k][i] + weighted(k, x[i] - h))
                  / (h * h);
        }
      }
    }
    return SmallProblems.leastSquares(columns, target);
  }

  /** The curve at each x, and 0 where x is not positive. */
  public double[] evaluate(double[] coefficients, double[] x) {
    return Arrays.stream(x)
        .map(at ->
            at <= 0
                ? 0
                : IntStream.range(0, coefficients.length)
                    .mapToDouble(k -> coefficients[k] * basis(k, at))
                    .sum())
        .toArray();
  }

  private double weighted(int k, double x) {
    return basis(k, x) * Math.pow(x, -alpha);
  }

  private double basis(int k, double x) {
    if (k == 1 || k == 2) {
      return k == 1 ? x : 1;
    }
    return k < 3 + m
        ? Special.logFactorial(x) / Math.pow(x, Math.max(0, k - 2))
        : Math.pow(x, m + 2 - k);
  }
}
