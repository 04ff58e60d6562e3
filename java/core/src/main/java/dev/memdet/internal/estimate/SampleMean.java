package dev.memdet.internal.estimate;

import java.util.List;

/** The mean of SLQ's samples, after outliers are rejected, and half the width of its interval. */
record SampleMean(double mean, double halfWidth, int kept) {
  static SampleMean of(List<Double> samples, double confidence, double outlierSignificance) {
    SampleMean all = of(samples, confidence);
    if (outlierSignificance == 0 || samples.size() < 3) {
      return all;
    }
    double limit =
        Special.studentQuantile(1 - outlierSignificance, samples.size() - 1)
            * deviation(samples, all.mean());
    return of(
        samples.stream().filter(sample -> !(Math.abs(sample - all.mean()) > limit)).toList(),
        confidence);
  }

  private static SampleMean of(List<Double> samples, double confidence) {
    int n = samples.size();
    double mean = samples.stream().mapToDouble(Double::doubleValue).sum() / n;
    double halfWidth =
        n < 2
            ? Double.POSITIVE_INFINITY
            : Special.studentQuantile(confidence, n - 1) * deviation(samples, mean) / Math.sqrt(n);
    return new SampleMean(mean, halfWidth, n);
  }

  private static double deviation(List<Double> samples, double mean) {
    return Math.sqrt(
        samples.stream().mapToDouble(sample -> Math.pow(sample - mean, 2)).sum()
            / (samples.size() - 1));
  }
}
