package dev.memdet.estimate;

import dev.memdet.LogDet;
import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.Remedy;
import dev.memdet.internal.estimate.Limits;
import dev.memdet.internal.estimate.flodance.FittedLaw;
import dev.memdet.internal.estimate.flodance.FlodanceSample;
import dev.memdet.internal.host.Failures;
import java.util.Arrays;
import java.util.OptionalInt;

/**
 * FLODANCE: factors the leading points of a kernel matrix exactly, fits a scaling law to their
 * log-determinants and extrapolates it. The points must be in random order.
 *
 * {@snippet :
 * Estimate estimate = Flodance.defaults().withSamples(1000).fit(kernel, Options.defaults()).estimate(10_000);
 * }
 *
 * <p>With both a burn-in and a number of terms, this is the published algorithm. With one of them,
 * forward validation picks the other. With neither, it fits a law whose exponent may drift, which
 * is more accurate. It is immutable, and its failures are {@link dev.memdet.MemdetException}s.
 */
public final class Flodance {
  private static final int UNSET = -1;
  private static final Flodance DEFAULTS = new Flodance(UNSET, UNSET, UNSET, UNSET, false);

  private final int outputs;
  private final int samples;
  private final int burnIn;
  private final int terms;

  private final boolean mayReadAll;

  private Flodance(int outputs, int samples, int burnIn, int terms, boolean mayReadAll) {
    this.mayReadAll = mayReadAll;
    this.outputs = outputs;
    this.samples = samples;
    this.burnIn = burnIn;
    this.terms = terms;
  }

  /** {@return the automatic fit, on all the points that it is given} */
  public static Flodance defaults() {
    return DEFAULTS;
  }

  /**
   * {@return a copy with d rows for each point ({@code --outputs})}
   *
   * @param outputs by default, what the matrix says of itself, or 1 for a sequence
   */
  public Flodance withOutputs(int outputs) {
    return new Flodance(
        Limits.atLeast(1, outputs, Remedy.OUTPUTS), samples, burnIn, terms, mayReadAll);
  }

  /**
   * {@return a copy with the usual sample for an estimate of so many points} That is a tenth of
   * them, and at least 50. If the input holds fewer points than are wanted, it is all that it
   * holds. A few rows beyond the sample are then read too, to see whether the points are sorted.
   *
   * @param wanted the points to estimate for
   * @param available the points in the input
   */
  public Flodance withSamplesFor(long wanted, int available) {
    long usual = wanted > available ? available : Math.min(wanted, Math.max(50, wanted / 10));
    return new Flodance(outputs, (int) Math.max(2, usual), burnIn, terms, true);
  }

  /**
   * {@return a copy that factors only the first n_s points ({@code --samples})} Nothing else is
   * read of a source of your own.
   *
   * @param samples by default, all
   */
  public Flodance withSamples(int samples) {
    return new Flodance(
        outputs, Limits.atLeast(2, samples, Remedy.SAMPLES), burnIn, terms, mayReadAll);
  }

  /**
   * {@return a copy that fits the published law to the points after n₀ ({@code --burn-in})}
   *
   * @param burnIn n₀, from 1
   */
  public Flodance withBurnIn(int burnIn) {
    return new Flodance(
        outputs, samples, Limits.atLeast(1, burnIn, Remedy.BURN_IN), terms, mayReadAll);
  }

  /**
   * {@return a copy that fits the published law with q Laurent terms ({@code --terms})}
   *
   * @param terms q, from 0
   */
  public Flodance withTerms(int terms) {
    return new Flodance(
        outputs, samples, burnIn, Limits.atLeast(0, terms, Remedy.TERMS), mayReadAll);
  }

  /**
   * {@return the law of a symmetric matrix's leading points} They are factored without pivoting.
   * The automatic fit also holds each point out in turn, which takes 2.7 times the flops and gives
   * about a third of the error of a fit to the sequence alone.
   *
   * @param matrix the kernel matrix, or a leading part of it
   * @param options the settings for the factorization
   */
  public ScalingLaw fit(MatrixSource matrix, Options options) {
    int d = outputs == UNSET ? matrix.outputs() : outputs;
    int count = sampleSize(Limits.points(matrix.order(), d));
    boolean automatic = burnIn == UNSET && terms == UNSET;
    return new FittedLaw(
        FlodanceSample.ofMatrix(matrix, count, d, automatic, mayReadAll, options),
        setting(burnIn),
        setting(terms));
  }

  /**
   * {@return the law of a saved sequence}
   *
   * @param leadingLogAbsDets ln |det| of the leading submatrices of every order, from 1 on, as
   *     {@link LogDet#leadingLogAbsDets} gives them. With one output, these are simply ℓ₁, ℓ₂, …
   */
  public ScalingLaw fit(double[] leadingLogAbsDets) {
    int d = outputs == UNSET ? 1 : outputs;
    int count = sampleSize(Limits.points(leadingLogAbsDets.length, d));
    return new FittedLaw(
        FlodanceSample.ofMinors(Arrays.copyOf(leadingLogAbsDets, count * d), d),
        setting(burnIn),
        setting(terms));
  }

  private int sampleSize(int available) {
    if (samples > available) {
      throw Failures.input(
          "%s is %d, but the input holds only %d points.", Remedy.SAMPLES, samples, available);
    }
    int count = samples == UNSET ? available : samples;
    FittedLaw.requireEnough(count, setting(burnIn), setting(terms));
    return count;
  }

  private static OptionalInt setting(int value) {
    return value == UNSET ? OptionalInt.empty() : OptionalInt.of(value);
  }
}
