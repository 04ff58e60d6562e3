package dev.memdet.internal.estimate;

import dev.memdet.internal.estimate.Increments.Bin;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * A scaling law whose exponent drifts. With t = ln(n/n_s), the increment ℓₙ − ℓₙ₋₁ is a − ν·t −
 * κ·t²/2 plus noise, and κ itself wanders with t. Increments, unlike their sums, have independent
 * errors.
 *
 * <p>It is a Bayesian linear model, so the interval includes drift that the sample is too short to
 * show. Models with less and more drift are averaged, each weighted by how well it predicts every
 * bin from the bins before it. That product of forward predictions is its marginal likelihood.
 */
final class DriftingLaw {
  /**
   * The prior on κ, for each output. Exponents mostly rise towards their limit. These constants
   * were tuned on the seeds below 200 of the calibration experiment.
   */
  private static final double DRIFT_MEAN = 0.096;

  private static final double DRIFT_SPREAD = 0.054;
  private static final double DRIFT_WANDER = 0.012;

  /**
   * Drift beyond this level tends not to last, and adds so many times its excess to κ's
   * uncertainty.
   */
  private static final double STEADY_DRIFT = 0.08;

  private static final double UNSTEADINESS = 2.5;

  /** Multiples of that prior, and the weight of each. */
  private static final double[] SCALES = {1e-4, 0.5, 1, 2, 5};

  private static final double[] WEIGHTS = {0.05, 1, 1, 1, 0.05};

  /** κ changes at every half step of t within this range. */
  private static final double FIRST_KNOT = -3.25;

  private static final double KNOT_STEP = 0.5;
  private static final int FEATURES = 3 + 30;

  private static final double FLAT = 1e3;
  private static final double Z_95 = 1.959963984540054;

  private final int outputs;
  private final int samples;
  private final double last;
  private final int burnIn;
  private final List<Bin> bins;
  private final List<Posterior> models = new ArrayList<>();
  private final double[] weights = new double[SCALES.length];

  DriftingLaw(double[] observed, int outputs) {
    this.outputs = outputs;
    samples = observed.length;
    last = observed[samples - 1];
    burnIn = Math.max(1, samples / 40);
    bins = Increments.binned(observed, burnIn);
    double[][] rows =
        bins.stream().map(bin -> meanFeatures(bin.after(), bin.last())).toArray(double[][]::new);
    double[] y = bins.stream().mapToDouble(Bin::mean).toArray();
    double[] precision = bins.stream().mapToDouble(Bin::weight).toArray();

    for (double scale : SCALES) {
      models.add(fit(rows, y, precision, scale * outputs, outputs));
    }
    double best = models.stream().mapToDouble(Posterior::logEvidence).max().orElseThrow();
    Arrays.setAll(weights, i -> WEIGHTS[i] * Math.exp(models.get(i).logEvidence() - best));
    double total = Arrays.stream(weights).sum();
    Arrays.setAll(weights, i -> weights[i] / total);
  }

  int burnIn() {
    return burnIn;
  }

  double predict(double n) {
    double[] features = summedFeatures(samples, n);
    return last + average(model -> model.predict(features));
  }

  /** Half the width of the 95% interval for ℓₙ, beyond the sample. */
  double halfWidth(double n) {
    double[] features = summedFeatures(samples, n);
    double centre = predict(n) - last;
    double ofLaw =
        average(model ->
            model.variance(features)
                + Math.pow(model.predict(features) - centre, 2)
                + Math.pow(unsteadiness(model) * features[2], 2));
    return Z_95 * Math.sqrt(ofLaw + (n - samples) * bins.getLast().noise());
  }

  double[] coefficients() {
    return IntStream.range(0, 3).mapToDouble(k -> average(model -> model.mean()[k])).toArray();
  }

  /** Why the sample contradicts a scaling law, if it does. */
  Optional<String> contradiction() {
    double misfit = average(Posterior::misfit) / bins.size();
    if (misfit > 1 + 8 / Math.sqrt(bins.size())) {
      return Optional.of(
          String.format(
              Locale.ROOT,
              "the determinant ratios stray from any smooth law by %.1f times their noise",
              Math.sqrt(misfit)));
    }
    double[] exponent = new double[FEATURES];
    exponent[1] = 1;
    if (coefficients()[1] < -1e-3 - 4 * Math.sqrt(average(model -> model.variance(exponent)))) {
      return Optional.of("the determinant ratios rise with n");
    }
    boolean steep = weights[SCALES.length - 1] > 0.9;
    return steep ? Optional.of("the exponent changes fast within the sample") : Optional.empty();
  }

  private double unsteadiness(Posterior model) {
    return UNSTEADINESS * Math.max(0, Math.abs(model.mean()[2]) - STEADY_DRIFT * outputs);
  }

  private double average(ToDoubleFunction<Posterior> quantity) {
    return IntStream.range(0, weights.length)
        .mapToDouble(i -> weights[i] * quantity.applyAsDouble(models.get(i)))
        .sum();
  }

  private static Posterior fit(
      double[][] rows, double[] y, double[] precision, double scale, int outputs) {
    double[] mean = new double[FEATURES];
    double[] spread = new double[FEATURES];
    Arrays.fill(spread, DRIFT_WANDER * scale * Math.sqrt(KNOT_STEP));
    mean[0] = y[y.length - 1];
    spread[0] = FLAT * outputs;
    spread[1] = FLAT * outputs;
    mean[2] = DRIFT_MEAN * scale;
    spread[2] = DRIFT_SPREAD * scale;
    return new Posterior(rows, y, precision, mean, spread);
  }

  private double[] meanFeatures(int after, int upTo) {
    return Arrays.stream(summedFeatures(after, upTo)).map(sum -> sum / (upTo - after)).toArray();
  }

  /** The features summed over the increments above one n and up to another, in closed form. */
  private double[] summedFeatures(double after, double upTo) {
    double[] sums = new double[FEATURES];
    sums[0] = upTo - after;
    sums[1] =
        sums[0] * Math.log(samples) - (Special.logFactorial(upTo) - Special.logFactorial(after));
    // The sum over whole n is the integral between half-integers.
    double from = Math.log((after + 0.5) / samples);
    double to = Math.log((upTo + 0.5) / samples);
    sums[2] = bend(to, 0) - bend(from, 0);
    for (int k = 3; k < FEATURES; k++) {
      double knot = FIRST_KNOT + (k - 3) * KNOT_STEP;
      // Each change of κ acts on the side away from t = 0.
      sums[k] =
          knot > 0
              ? bend(Math.max(to, knot), knot) - bend(Math.max(from, knot), knot)
              : bend(Math.min(to, knot), knot) - bend(Math.min(from, knot), knot);
    }
    return sums;
  }

  /** An antiderivative in n of −(t − knot)²/2. */
  private double bend(double t, double knot) {
    double u = t - knot;
    return -samples * Math.exp(t) * (u * u / 2 - u + 1);
  }
}
