package dev.memdet.estimate;

import dev.memdet.LinearOperator;
import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.Remedy;
import dev.memdet.internal.estimate.Limits;
import dev.memdet.internal.estimate.slq.SlqRun;
import dev.memdet.internal.estimate.slq.SlqSettings;
import dev.memdet.internal.estimate.slq.Subject;

/**
 * Stochastic Lanczos quadrature, for a positive definite matrix. All probes advance together, so
 * that one pass over the matrix serves them all. It is immutable, and its failures are {@link
 * dev.memdet.MemdetException}s.
 */
public final class Slq {
  private static final Slq DEFAULTS = new Slq(new SlqSettings());

  private final SlqSettings settings;

  private Slq(SlqSettings settings) {
    this.settings = settings;
  }

  /** {@return the default settings} */
  public static Slq defaults() {
    return DEFAULTS;
  }

  /**
   * {@return a copy with so many Lanczos steps for each probe ({@code --degree})}
   *
   * @param degree by default, 30
   */
  public Slq withDegree(int degree) {
    SlqSettings copy = settings.copy();
    copy.degree = Limits.atLeast(1, degree, Remedy.DEGREE);
    return new Slq(copy);
  }

  /**
   * {@return a copy with at least so many probes ({@code --min-samples})}
   *
   * @param minSamples by default, 20. The most is raised to it if need be.
   */
  public Slq withMinSamples(int minSamples) {
    SlqSettings copy = settings.copy();
    copy.minSamples = Limits.atLeast(1, minSamples, Remedy.MIN_SAMPLES);
    copy.maxSamples = Math.max(minSamples, copy.maxSamples);
    return new Slq(copy);
  }

  /**
   * {@return a copy with at most so many probes ({@code --max-samples})}
   *
   * @param maxSamples by default, 100. The least is lowered to it if need be.
   */
  public Slq withMaxSamples(int maxSamples) {
    SlqSettings copy = settings.copy();
    copy.maxSamples = Limits.atLeast(1, maxSamples, Remedy.MAX_SAMPLES);
    copy.minSamples = Math.min(maxSamples, copy.minSamples);
    return new Slq(copy);
  }

  /**
   * {@return a copy with a target for the interval's half-width over the estimate ({@code
   * --tolerance})}
   *
   * @param tolerance by default, 0.01
   */
  public Slq withTolerance(double tolerance) {
    SlqSettings copy = settings.copy();
    copy.tolerance = Limits.fraction(tolerance, Remedy.TOLERANCE);
    return new Slq(copy);
  }

  /**
   * {@return a copy with a level for the interval ({@code --confidence})}
   *
   * @param confidence by default, 0.95
   */
  public Slq withConfidence(double confidence) {
    SlqSettings copy = settings.copy();
    copy.confidence = Limits.fraction(confidence, Remedy.CONFIDENCE);
    return new Slq(copy);
  }

  /**
   * {@return a copy with a chance with which a sound sample is rejected as an outlier ({@code
   * --outlier-significance})}
   *
   * @param outlierSignificance by default, 0, so that none is rejected. Samples are often skewed,
   *     and rejecting the large ones then biases the estimate.
   */
  public Slq withOutlierSignificance(double outlierSignificance) {
    SlqSettings copy = settings.copy();
    copy.outlierSignificance = Limits.fraction(outlierSignificance, Remedy.OUTLIER_SIGNIFICANCE);
    return new Slq(copy);
  }

  /**
   * {@return a copy with each Lanczos vector made orthogonal to so many before it ({@code
   * --reorthogonalize})}
   *
   * @param reorthogonalization 0, the default, for none, or −1 for all
   */
  public Slq withReorthogonalization(int reorthogonalization) {
    SlqSettings copy = settings.copy();
    copy.reorthogonalization = Limits.atLeast(-1, reorthogonalization, Remedy.REORTHOGONALIZATION);
    return new Slq(copy);
  }

  /**
   * {@return a copy with a seed for the probes ({@code --seed})}
   *
   * @param seed by default, 0
   */
  public Slq withSeed(long seed) {
    SlqSettings copy = settings.copy();
    copy.seed = seed;
    return new Slq(copy);
  }

  /**
   * {@return the estimate} The matrix is kept in memory if the budget has room, and is otherwise
   * read once for each Lanczos step.
   *
   * @param matrix the matrix
   * @param options the scale, shift, triangle, budget, precision, backend, threads and listeners
   */
  public SlqEstimate estimate(MatrixSource matrix, Options options) {
    return SlqRun.estimate(Subject.of(matrix), options, settings);
  }

  /**
   * {@return the estimate for an operator}
   *
   * @param operator the operator
   * @param options the scale, shift, budget, threads and listeners
   */
  public SlqEstimate estimateOperator(LinearOperator operator, Options options) {
    return SlqRun.estimate(Subject.of(operator), options, settings);
  }
}
