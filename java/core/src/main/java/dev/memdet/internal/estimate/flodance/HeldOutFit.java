package dev.memdet.internal.estimate.flodance;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The drifting law of held-out increments. It is fitted to their mean in the whole sample, and to
 * the mean change of each point's own increment from one level to the next. Most of the noise is
 * the points' own, and cancels in those changes.
 *
 * <p>The constants were tuned on the calibration experiment's families.
 */
final class HeldOutFit {
  /** κ's spread is this times ν^(3/2), for each output: steep laws bend more. */
  private static final double DRIFT_SPREAD = 0.284;

  /** So do those of samples smaller than this, as the root of the shortfall. */
  private static final double AMPLE_SAMPLE = 400;

  /**
   * Their noise is also less well known, so all variances grow with this power of the shortfall.
   */
  private static final double CAUTION = 0.4;

  /** The distance in ln n over which κ fades. */
  private static final double MEMORY = 8;

  /** A shallow law that is steepening does so faster beyond the sample, by about this share. */
  private static final double STEEPENING = 0.5;

  /** The exponent, for each output, from which that no longer holds. */
  private static final double STEEP = 1.2;

  private HeldOutFit() {}

  /** Level k has each point's increment within its 2^k-th of the sample. */
  static DriftingLaw of(List<double[]> levels, double last, int outputs) {
    int samples = levels.getFirst().length;
    DriftBasis basis = new DriftBasis(samples, Math.exp(-DriftBasis.KNOT_STEP / MEMORY));
    double[][] rows = new double[levels.size()][];
    double[] y = new double[rows.length];
    double[] precision = new double[rows.length];
    double shortfall = Math.max(1, AMPLE_SAMPLE / samples);
    double caution = Math.pow(shortfall, CAUTION);
    double floor = Increments.leastNoise(last, samples);
    double[] terms = new double[DriftBasis.SIZE];
    double[] values = new double[samples];
    for (int k = 0; k < rows.length; k++) {
      double size = Math.scalb((double) samples, -k);
      double[] own = basis.summed(size - 1, size);
      rows[k] = difference(own, terms);
      terms = own;
      double[] changes = difference(levels.get(k), values);
      values = levels.get(k);
      y[k] = Arrays.stream(changes).average().orElseThrow();
      precision[k] = samples / Math.max(floor, caution * variance(changes, y[k]));
    }
    double drift = driftSpread(y, precision, outputs, Math.sqrt(caution * shortfall));
    double[] mean = new double[DriftBasis.SIZE];
    double[] spread = new double[DriftBasis.SIZE];
    Arrays.fill(spread, drift * Math.sqrt(1 - basis.retention() * basis.retention()));
    mean[0] = y[0];
    spread[0] = DriftingLaw.FLAT * outputs;
    spread[1] = DriftingLaw.FLAT * outputs;
    spread[2] = drift;
    double[] shown = new Posterior(rows, y, precision, mean, spread).mean();
    double shallowness = Math.clamp((STEEP - shown[1] / outputs) / (STEEP / 2), 0, 1);
    mean[DriftBasis.FORWARD] = STEEPENING * shallowness * Math.max(0, shown[2]);
    DriftingLaw.Model model =
        new DriftingLaw.Model(new Posterior(rows, y, precision, mean, spread), 1, 0);
    return new DriftingLaw(
        basis, List.of(model), last, samples / precision[0], samples >> (rows.length - 1));
  }

  /** It is never less than the drift that the levels plainly show. */
  private static double driftSpread(double[] y, double[] precision, int outputs, double widening) {
    double step = Math.log(2);
    double exponent = Math.abs(y[1] + y[2]) / (2 * step);
    double usual = DRIFT_SPREAD * outputs * Math.pow(exponent / outputs, 1.5) * widening;
    double shown = Math.abs(y[1] - y[3]) - 2 * Math.sqrt(1 / precision[1] + 1 / precision[3]);
    return Math.max(usual, shown / (2 * step * step));
  }

  private static double[] difference(double[] a, double[] b) {
    return IntStream.range(0, a.length).mapToDouble(i -> a[i] - b[i]).toArray();
  }

  private static double variance(double[] values, double mean) {
    return Arrays.stream(values)
        .map(value -> (value - mean) * (value - mean))
        .average()
        .orElseThrow();
  }
}
