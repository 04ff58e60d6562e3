package dev.memdet.estimate;

import dev.memdet.internal.estimate.flodance.FittedLaw;
import java.util.OptionalInt;

/** A law fitted to the log-determinants ℓₙ of a kernel matrix's first n points. It is immutable. */
public sealed interface ScalingLaw permits FittedLaw {
  /**
   * {@return the estimate of ℓₙ, with a 95% interval} Within the sample it is the known value.
   *
   * @param points n, from 1
   */
  Estimate estimate(long points);

  /**
   * {@return the law's own curve for ℓₙ, inside the sample too}
   *
   * @param points n, from 1, which need not be whole
   */
  double predict(double points);

  /**
   * {@return the coefficients} For the published law they are c₀, ν₀, …, ν_q. For the automatic one
   * they describe ℓₙ − ℓₙ₋₁ at the end of the sample: its value, the exponent ν, and ν's growth
   * with ln n.
   */
  double[] coefficients();

  /** {@return n₀: only the points after it were fitted} */
  int burnIn();

  /** {@return q if this is the published law, and nothing if it is the automatic one} */
  OptionalInt terms();

  /** {@return ℓₙ for n from 1 to the size of the sample} */
  double[] observed();
}
