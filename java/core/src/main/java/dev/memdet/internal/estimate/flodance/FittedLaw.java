package dev.memdet.internal.estimate.flodance;

import dev.memdet.Remedy;
import dev.memdet.Warning;
import dev.memdet.estimate.Estimate;
import dev.memdet.estimate.Interval;
import dev.memdet.estimate.ScalingLaw;
import dev.memdet.internal.estimate.Approximate;
import dev.memdet.internal.host.Failures;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** FLODANCE's result. The drifting law supplies the interval, whichever law supplies the value. */
public final class FittedLaw implements ScalingLaw {
  /** With fewer points, the noise cannot be measured. */
  private static final int FEWEST_AUTOMATIC = 8;

  private static final int MOST_TERMS = 30;

  /** Ratios collapse as the order nears the rank, and begin to at about this share of it. */
  private static final double SAFE_SHARE_OF_RANK = 0.25;

  private final FlodanceSample sample;
  private final double[] observed;
  private final @Nullable PublishedLaw published;
  private final DriftingLaw drifting;
  private final Optional<String> contradiction;

  public FittedLaw(FlodanceSample sample, OptionalInt burnIn, OptionalInt terms) {
    this.sample = sample;
    observed = sample.observed();
    for (int n = 1; n <= observed.length; n++) {
      if (!Double.isFinite(observed[n - 1])) {
        throw Failures.numerical(
            "The log-determinant of the first %d points is %s, so no law can be fitted. Add to the"
                + " diagonal (%s).",
            n, observed[n - 1], Remedy.SHIFT);
      }
    }
    SequenceFit sequence = SequenceFit.of(observed, sample.outputs());
    // Holding points out presumes that any could have come last. If not, their own order decides.
    drifting =
        Optional.of(sample.heldOut())
            .filter(levels -> !levels.isEmpty())
            .map(levels -> HeldOutFit.of(levels, observed[observed.length - 1], sample.outputs()))
            .filter(sequence::bearsOut)
            .orElse(sequence.law());
    contradiction = sequence.contradiction();
    published =
        burnIn.isEmpty() && terms.isEmpty()
            ? null
            : PublishedLaw.validated(observed, burnIn, terms);
  }

  public static void requireEnough(int samples, OptionalInt burnIn, OptionalInt terms) {
    if (terms.orElse(0) > MOST_TERMS) {
      throw Failures.input(
          "%s must be at most %d, not %d.", Remedy.TERMS, MOST_TERMS, terms.getAsInt());
    }
    if (burnIn.isEmpty() && terms.isEmpty() && samples < FEWEST_AUTOMATIC) {
      throw Failures.input(
          "The automatic fit needs at least %d points (%s), not %d.",
          FEWEST_AUTOMATIC, Remedy.SAMPLES, samples);
    }
    long needed = burnIn.orElse(1) + (terms.orElse(0) + 2L);
    if (samples < needed) {
      throw Failures.input(
          "%s %d and %s %d need at least %d points (%s), not %d.",
          Remedy.BURN_IN,
          burnIn.orElse(1),
          Remedy.TERMS,
          terms.orElse(0),
          needed,
          Remedy.SAMPLES,
          samples);
    }
  }

  @Override
  public Estimate estimate(long points) {
    double value = predict((double) points);
    if (points <= observed.length) {
      double known = observed[(int) points - 1];
      return new Approximate(
          known, Optional.of(new Interval(known, known)), sample.warnings(), sample.flops());
    }
    double centre = floored(0, (double) points);
    double low = floored(-1, (double) points);
    double high = floored(1, (double) points);
    Interval interval = new Interval(Math.min(value, low), Math.max(value, high));
    List<Warning> warnings = new ArrayList<>(sample.warnings());
    ExchangeCheck.period(observed)
        .ifPresent(period ->
            warnings.add(
                Failures.warning(
                    Warning.Kind.ASSUMPTION_FAILS,
                    "The determinant ratios repeat every %d rows, as if each point had so many"
                        + " outputs. If it has, say so (%s %d).",
                    period * sample.outputs(),
                    Remedy.OUTPUTS,
                    period * sample.outputs())));
    contradiction.ifPresent(reason ->
        warnings.add(
            Failures.warning(
                Warning.Kind.ASSUMPTION_FAILS,
                "The scaling law visibly fails: %s. Trust neither the estimate nor its interval."
                    + " Check that the points are in random order, and that the sample is well"
                    + " below the kernel's rank.",
                reason)));
    if ((double) points * sample.outputs() > SAFE_SHARE_OF_RANK * (double) sample.rank()) {
      warnings.add(
          Failures.warning(
              Warning.Kind.ASSUMPTION_FAILS,
              "The Jacobian has only %d columns, which bounds the rank. The determinant ratios"
                  + " collapse as the order nears that, so the estimate and its interval are too"
                  + " high, unless a shift holds them up.",
              sample.rank()));
    }
    if (Math.max(value - high, low - value) > 1e-9 * Math.abs(centre)) {
      warnings.add(
          new Warning(
              Warning.Kind.ASSUMPTION_FAILS,
              "This burn-in and number of terms extrapolate to a value that the sample makes"
                  + " unlikely. Leave both out for the automatic fit."));
    }
    return new Approximate(
        value,
        observed.length < FEWEST_AUTOMATIC ? Optional.empty() : Optional.of(interval),
        warnings,
        sample.flops());
  }

  @Override
  public double predict(double points) {
    if (!(points >= 1) || Double.isInfinite(points)) {
      throw Failures.input("%s must be at least 1, not %s.", Remedy.POINTS, points);
    }
    return published == null ? floored(0, points) : published.predict(points);
  }

  /** The drifting law, or with a side of ±1 an end of its interval, held above the shift. */
  private double floored(int side, double points) {
    ShiftFloor floor =
        new ShiftFloor(Math.log(Math.max(0, sample.shift())), observed.length, sample.outputs());
    return floor.apply(
        n ->
            drifting.predict(n)
                + (side == 0 || n <= observed.length ? 0 : side * drifting.halfWidth(n)),
        drifting.coefficients()[0],
        points,
        side >= 0);
  }

  @Override
  public double[] coefficients() {
    return published == null ? drifting.coefficients() : published.coefficients();
  }

  @Override
  public int burnIn() {
    return published == null ? drifting.burnIn() : published.burnIn();
  }

  @Override
  public OptionalInt terms() {
    return published == null ? OptionalInt.empty() : OptionalInt.of(published.terms());
  }

  @Override
  public double[] observed() {
    return observed.clone();
  }
}
