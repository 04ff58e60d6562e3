package dev.memdet.internal.estimate.flodance;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** The increments ℓₙ − ℓₙ₋₁ after a burn-in, averaged in bins that widen with n. */
final class Increments {
  private static final double BINS_PER_E_FOLD = 7.5;
  private static final int FEWEST_FOR_NOISE = 20;

  /**
   * The increments for n above {@code after}, up to {@code last}.
   *
   * @param noise the variance of a single increment there
   */
  record Bin(int after, int last, double mean, double noise) {
    double weight() {
      return (last - after) / noise;
    }
  }

  private Increments() {}

  static List<Bin> binned(double[] observed, int burnIn) {
    double floor = leastNoise(observed[observed.length - 1], observed.length);
    List<Bin> bins = new ArrayList<>();
    for (int last = observed.length; last > burnIn; ) {
      int after = Math.clamp(Math.round(last * Math.exp(-1 / BINS_PER_E_FOLD)), burnIn, last - 1);
      double mean = (observed[last - 1] - observed[after - 1]) / (last - after);
      bins.add(new Bin(after, last, mean, Math.max(floor, noise(observed, after, last))));
      last = after;
    }
    return bins.reversed();
  }

  /** Exact data would have infinite weight, and fit within rounding is all that can be asked. */
  static double leastNoise(double last, int samples) {
    return Math.pow(1e-7 * (1 + Math.abs(last) / samples), 2);
  }

  /** From differences of neighbouring increments, which a smooth trend hardly enters. */
  private static double noise(double[] observed, int after, int last) {
    int from = Math.max(2, Math.min(after / 2, last - FEWEST_FOR_NOISE));
    int to = (int) Math.min(observed.length, Math.max(2L * last, FEWEST_FOR_NOISE));
    return IntStream.range(from, to)
        .mapToDouble(i -> Math.pow(observed[i] - 2 * observed[i - 1] + observed[i - 2], 2) / 2)
        .average()
        .orElse(0);
  }
}
