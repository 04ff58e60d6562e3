package dev.memdet.internal.estimate.flodance;

import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * A scaling law whose exponent drifts, as an average of Bayesian linear models. So the interval
 * includes drift that the sample is too short to show.
 *
 * @param last ℓ at the end of the sample
 * @param noise the variance of one increment there
 */
record DriftingLaw(DriftBasis basis, List<Model> models, double last, double noise, int burnIn) {
  /** A prior this wide, for each output, leaves a and ν to the data. */
  static final double FLAT = 1e3;

  private static final double Z_95 = 1.959963984540054;

  /**
   * @param doubt an uncertainty in κ beyond the posterior's
   */
  record Model(Posterior posterior, double weight, double doubt) {}

  double predict(double n) {
    double[] terms = basis.summed(basis.samples(), n);
    return last + average(model -> model.posterior().predict(terms));
  }

  /** Half the width of the 95% interval for ℓₙ, beyond the sample. */
  double halfWidth(double n) {
    double[] terms = basis.summed(basis.samples(), n);
    double centre = predict(n) - last;
    double ofLaw =
        average(model ->
            model.posterior().variance(terms)
                + Math.pow(model.posterior().predict(terms) - centre, 2)
                + Math.pow(model.doubt() * terms[2], 2));
    return Z_95 * Math.sqrt(ofLaw + (n - basis.samples()) * noise);
  }

  double[] coefficients() {
    return IntStream.range(0, 3)
        .mapToDouble(k -> average(model -> model.posterior().mean()[k]))
        .toArray();
  }

  double average(ToDoubleFunction<Model> quantity) {
    return models.stream()
        .mapToDouble(model -> model.weight() * quantity.applyAsDouble(model))
        .sum();
  }
}
