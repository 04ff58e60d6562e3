package dev.memdet.internal.estimate.slq;

import dev.memdet.internal.estimate.Special;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The mean of SLQ's samples, and half the width of its interval. Student's interval is too narrow
 * for skewed samples, so the next term of its Edgeworth expansion widens it. A quadratic form in
 * random signs is at worst about as skewed as χ² with one degree of freedom.
 *
 * @param caution how much wider the interval would be if the samples' variance were unluckily small
 */
record SampleMean(double mean, double halfWidth, int kept, double caution) {
  /** They are asked for at every Lanczos step. */
  private static final Map<Integer, Double> USUAL_QUANTILES = new ConcurrentHashMap<>();

  /** For the samples that are not rejected as outliers, with no bound on their skewness. */
  static SampleMean of(List<Double> samples, double confidence, double outlierSignificance) {
    return of(samples, confidence, outlierSignificance, Double.POSITIVE_INFINITY);
  }

  /** The same, given the width of the spectrum of the quadratic form, which bounds its skewness. */
  static SampleMean of(
      List<Double> samples, double confidence, double outlierSignificance, double spread) {
    int n = samples.size();
    double mean = samples.stream().mapToDouble(Double::doubleValue).sum() / n;
    if (n < 2) {
      return new SampleMean(mean, Double.POSITIVE_INFINITY, n, 1);
    }
    double deviation = deviation(samples, mean);
    if (outlierSignificance > 0 && n > 2) {
      double limit = Special.studentQuantile(1 - outlierSignificance, n - 1) * deviation;
      return of(
          samples.stream().filter(sample -> !(Math.abs(sample - mean) > limit)).toList(),
          confidence,
          0,
          spread);
    }
    // The skewness is at most 4·spread/deviation, and that of χ² is √8.
    double share = deviation == 0 ? 0 : Math.min(1, 2 * Math.pow(spread / deviation, 2));
    double z = quantile(confidence, 10_000);
    // Half as much again stands for the expansion's later terms, which matter below 100 samples.
    double widening =
        1.5 * share * z * (4 * (Math.pow(z, 4) + 2 * z * z - 3) / 9 - (z * z - 3)) / n;
    return new SampleMean(
        mean,
        (quantile(confidence, n - 1) + widening) * deviation / Math.sqrt(n),
        n,
        1 + share * z * Math.sqrt(3.5 / n));
  }

  private static double quantile(double confidence, int freedom) {
    return confidence == 0.95 && freedom <= 10_000
        ? USUAL_QUANTILES.computeIfAbsent(
            freedom, _ -> Special.studentQuantile(confidence, freedom))
        : Special.studentQuantile(confidence, freedom);
  }

  private static double deviation(List<Double> samples, double mean) {
    return Math.sqrt(
        samples.stream().mapToDouble(sample -> Math.pow(sample - mean, 2)).sum()
            / (samples.size() - 1));
  }
}
