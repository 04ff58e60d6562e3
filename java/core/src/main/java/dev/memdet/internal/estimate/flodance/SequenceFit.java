package dev.memdet.internal.estimate.flodance;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * The drifting law of one sequence's increments, which unlike their sums have independent errors.
 * Models with less and more drift are each weighted by how well they predict every bin from the
 * bins before it. That product of forward predictions is a model's marginal likelihood.
 */
record SequenceFit(DriftingLaw law, List<Increments.Bin> bins) {
  /**
   * The prior on κ, for each output. Exponents mostly rise towards their limit. These constants
   * were tuned on the calibration experiment's families.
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

  static SequenceFit of(double[] observed, int outputs) {
    DriftBasis basis = new DriftBasis(observed.length, 1);
    int burnIn = Math.max(1, observed.length / 40);
    List<Increments.Bin> bins = Increments.binned(observed, burnIn);
    List<Posterior> fits =
        Arrays.stream(SCALES)
            .mapToObj(scale -> fit(basis, bins, scale * outputs, outputs))
            .toList();
    double best = fits.stream().mapToDouble(Posterior::logEvidence).max().orElseThrow();
    double[] weights = new double[SCALES.length];
    Arrays.setAll(weights, i -> WEIGHTS[i] * Math.exp(fits.get(i).logEvidence() - best));
    double total = Arrays.stream(weights).sum();
    List<DriftingLaw.Model> models = new ArrayList<>();
    for (int i = 0; i < weights.length; i++) {
      double excess = Math.max(0, Math.abs(fits.get(i).mean()[2]) - STEADY_DRIFT * outputs);
      models.add(new DriftingLaw.Model(fits.get(i), weights[i] / total, UNSTEADINESS * excess));
    }
    return new SequenceFit(
        new DriftingLaw(
            basis, models, observed[observed.length - 1], bins.getLast().noise(), burnIn),
        bins);
  }

  /** Why the sample contradicts a scaling law, if it does. */
  Optional<String> contradiction() {
    double misfit = law.average(model -> model.posterior().misfit());
    if (!isNoise(misfit, bins.size())) {
      return Optional.of(
          String.format(
              Locale.ROOT,
              "the determinant ratios stray from any smooth law by %.1f times their noise",
              Math.sqrt(misfit / bins.size())));
    }
    double[] exponent = new double[DriftBasis.SIZE];
    exponent[1] = 1;
    if (law.coefficients()[1]
        < -1e-3 - 4 * Math.sqrt(law.average(model -> model.posterior().variance(exponent)))) {
      return Optional.of("the determinant ratios rise with n");
    }
    boolean steep = law.models().getLast().weight() > 0.9;
    return steep ? Optional.of("the exponent changes fast within the sample") : Optional.empty();
  }

  /** Whether a law that was not fitted to the sequence predicts it to within its noise. */
  boolean bearsOut(DriftingLaw other) {
    List<Increments.Bin> covered =
        bins.stream().filter(bin -> bin.after() >= other.burnIn()).toList();
    double misfit = 0;
    for (Increments.Bin bin : covered) {
      double predicted =
          (other.predict(bin.last()) - other.predict(bin.after())) / (bin.last() - bin.after());
      misfit += bin.weight() * Math.pow(bin.mean() - predicted, 2);
    }
    return isNoise(misfit, covered.size());
  }

  private static boolean isNoise(double misfit, int count) {
    return misfit <= count + 8 * Math.sqrt(count);
  }

  private static Posterior fit(
      DriftBasis basis, List<Increments.Bin> bins, double scale, int outputs) {
    double[] mean = new double[DriftBasis.SIZE];
    double[] spread = new double[DriftBasis.SIZE];
    Arrays.fill(spread, DRIFT_WANDER * scale * Math.sqrt(DriftBasis.KNOT_STEP));
    mean[0] = bins.getLast().mean();
    spread[0] = DriftingLaw.FLAT * outputs;
    spread[1] = DriftingLaw.FLAT * outputs;
    mean[2] = DRIFT_MEAN * scale;
    spread[2] = DRIFT_SPREAD * scale;
    return new Posterior(
        bins.stream().map(bin -> basis.mean(bin.after(), bin.last())).toArray(double[][]::new),
        bins.stream().mapToDouble(Increments.Bin::mean).toArray(),
        bins.stream().mapToDouble(Increments.Bin::weight).toArray(),
        mean,
        spread);
  }
}
