package dev.memdet.internal.estimate.flodance;

import java.util.stream.IntStream;

/** A linear regression with known noise, and independent Gaussian priors on its coefficients. */
final class Posterior {
  private final double[] spread;
  private final double[] mean;

  /** R in the QR factorization of the weighted rows over the prior's identity. */
  private final double[][] triangle;

  private double misfit;
  private double logEvidence;

  /** Takes in one row at a time by Givens rotations, whose residual is that row's forward error. */
  Posterior(
      double[][] rows, double[] y, double[] precision, double[] priorMean, double[] priorSpread) {
    int p = priorMean.length;
    spread = priorSpread;
    triangle = new double[p][p + 1];
    for (int k = 0; k < p; k++) {
      triangle[k][k] = 1;
    }
    for (int i = 0; i < rows.length; i++) {
      double weight = Math.sqrt(precision[i]);
      double[] row = new double[p + 1];
      for (int k = 0; k < p; k++) {
        row[k] = weight * rows[i][k] * spread[k];
      }
      row[p] = weight * (y[i] - dot(rows[i], priorMean, 0, p));
      for (int k = 0; k < p; k++) {
        rotate(triangle[k], row, k);
      }
      misfit += row[p] * row[p];
    }
    logEvidence = -misfit / 2;
    double[] scaled = new double[p];
    for (int k = p - 1; k >= 0; k--) {
      scaled[k] = (triangle[k][p] - dot(triangle[k], scaled, k + 1, p)) / triangle[k][k];
      logEvidence -= Math.log(triangle[k][k]);
    }
    mean = IntStream.range(0, p).mapToDouble(k -> priorMean[k] + spread[k] * scaled[k]).toArray();
  }

  double[] mean() {
    return mean;
  }

  /** The sum of the squared forward errors, each in units of its own spread. */
  double misfit() {
    return misfit;
  }

  /** The logarithm of the marginal likelihood, up to terms that the prior does not enter. */
  double logEvidence() {
    return logEvidence;
  }

  double predict(double[] features) {
    return dot(features, mean, 0, mean.length);
  }

  /** The variance of that prediction, ‖R⁻ᵀ·x‖². */
  double variance(double[] features) {
    double[] solved = new double[mean.length];
    for (int k = 0; k < solved.length; k++) {
      double rest = features[k] * spread[k];
      for (int i = 0; i < k; i++) {
        rest -= triangle[i][k] * solved[i];
      }
      solved[k] = rest / triangle[k][k];
    }
    return dot(solved, solved, 0, solved.length);
  }

  private static void rotate(double[] pivot, double[] row, int from) {
    double length = Math.hypot(pivot[from], row[from]);
    double cosine = pivot[from] / length;
    double sine = row[from] / length;
    for (int k = from; k < row.length; k++) {
      double upper = pivot[k];
      pivot[k] = cosine * upper + sine * row[k];
      row[k] = cosine * row[k] - sine * upper;
    }
  }

  private static double dot(double[] x, double[] y, int from, int to) {
    return IntStream.range(from, to).mapToDouble(k -> x[k] * y[k]).sum();
  }
}
