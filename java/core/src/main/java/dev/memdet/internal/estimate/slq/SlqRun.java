package dev.memdet.internal.estimate.slq;

import dev.memdet.LinearOperator;
import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.Precision;
import dev.memdet.Remedy;
import dev.memdet.Warning;
import dev.memdet.estimate.Interval;
import dev.memdet.estimate.SlqEstimate;
import dev.memdet.internal.blas.SmallProblems;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.run.Planning;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/**
 * Stochastic Lanczos quadrature with a fixed number of steps, on a matrix scaled by its diagonal.
 */
public final class SlqRun {
  /** Long vectors leave the caches, and more of them at once would only take more memory. */
  private static final long OPERATOR_BYTES = 256 << 20;

  private final SlqSettings settings;
  private final LinearOperator operator;
  private final Jacobi jacobi;
  private final int order;
  private final int degree;
  private final double roundoff;
  private final Team team;
  private final Meter meter;
  private final SplittableRandom random;
  private final List<Double> samples = new ArrayList<>();
  private final DoubleSummaryStatistics logNodes = new DoubleSummaryStatistics();
  private double change;
  private boolean indefinite;

  private SlqRun(
      LinearOperator operator, Precision precision, SlqSettings settings, Team team, Meter meter) {
    this.operator = operator;
    this.settings = settings;
    this.team = team;
    this.meter = meter;
    roundoff = precision.roundoff();
    random = new SplittableRandom(settings.seed);
    order = operator.order();
    degree = Math.min(settings.degree, order);
    jacobi = new Jacobi(operator.diagonal().orElse(new double[0]), team);
    indefinite = !jacobi.isPositive();
  }

  public static SlqEstimate estimate(Subject subject, Options options, SlqSettings settings) {
    int order = subject.order();
    if (order == 0) {
      return new Sampled(0, Optional.of(new Interval(0, 0)), List.of(), 0, 0, 0, true, 0);
    }
    Meter meter = new Meter(options.progress(), options.cancellation());
    int window = window(settings, order);
    try (Team team = Planning.team(options)) {
      if (subject
          instanceof
          Subject.Operator(LinearOperator given, double roundoff, List<Warning> warnings)) {
        int batch = batchForOperator(order, window, options, team);
        return new SlqRun(
                new ShiftedOperator(given, options, roundoff, team, meter),
                Precision.FLOAT64,
                settings,
                team,
                meter)
            .run(batch, ShiftedOperator.flopsPerProduct(order), warnings);
      }
      MatrixSource matrix = ((Subject.Dense) subject).matrix();
      long room = Planning.room(matrix, options);
      int batch = Math.min(settings.maxSamples, ProbeBatch.fitting(room, order, window, options));
      try (TiledOperator tiled =
          new TiledOperator(
              matrix,
              options,
              room - batch * ProbeBatch.bytesPerProbe(order, window),
              batch,
              false,
              team,
              meter)) {
        return new SlqRun(tiled, options.precision(), settings, team, meter)
            .run(batch, 2.0 * order * order, matrix.warnings());
      }
    }
  }

  static int batchForOperator(int order, int window, Options options, Team team) {
    long useful =
        Math.max(
            team.size(),
            OPERATOR_BYTES / ProbeBatch.bytesPerProbe(order, window) / team.size() * team.size());
    return (int)
        Math.min(useful, ProbeBatch.fitting(Planning.budget(options), order, window, options));
  }

  private static int window(SlqSettings settings, int order) {
    int degree = Math.min(settings.degree, order);
    return settings.reorthogonalization < 0
        ? degree
        : Math.min(settings.reorthogonalization, degree);
  }

  private SlqEstimate run(int batch, double flopsPerProduct, List<Warning> earlier) {
    int wanted = settings.minSamples;
    while (true) {
      meter.begin(flopsPerProduct * degree * (wanted - samples.size()));
      while (samples.size() < wanted) {
        sample(Math.min(batch, wanted - samples.size()));
      }
      SampleMean mean =
          SampleMean.of(
              samples,
              settings.confidence,
              settings.outlierSignificance,
              logNodes.getMax() - logNodes.getMin());
      double allowed = settings.tolerance * Math.abs(mean.mean()) + rounding(mean);
      // Skewed samples that look close together are also too low, so that alone must not end the
      // run.
      double cautious = mean.halfWidth() * mean.caution();
      if (cautious <= allowed || wanted == settings.maxSamples) {
        meter.finish();
        return result(mean, mean.halfWidth() <= allowed, earlier);
      }
      // The width falls with the square root of the count, but a few samples give only a rough
      // width.
      wanted =
          Math.clamp(
              (long) (1.2 * wanted * Math.pow(cautious / allowed, 2)),
              wanted + 1,
              (int) Math.min(settings.maxSamples, 8L * wanted));
    }
  }

  private void sample(int count) {
    List<Lanczos> probes =
        Stream.generate(() -> new Lanczos(order, window(settings, order), roundoff, random.split()))
            .limit(count)
            .toList();
    ProbeBatch batch = new ProbeBatch(operator, jacobi, probes, team);
    for (int step = 0; step < degree && !batch.isExhausted(); step++) {
      batch.advance();
    }
    double known = jacobi.logDet();
    for (Lanczos probe : probes) {
      double value = quadrature(probe.rule(degree));
      if (!Double.isFinite(value)) {
        throw Failures.numerical(
            "The matrix is singular, or out of range for this precision. Add to its diagonal (%s),"
                + " or scale it (%s).",
            Remedy.SHIFT, Remedy.SCALE);
      }
      samples.add(known + value);
      change +=
          degree > 1
              ? quadrature(probe.rule(degree / 2)) - value
              : probe.isExhausted() ? 0 : Double.POSITIVE_INFINITY;
    }
  }

  private double quadrature(SmallProblems.Eigen rule) {
    double sum = 0;
    for (int k = 0; k < rule.values().length; k++) {
      double logarithm = Math.log(Math.abs(rule.values()[k]));
      indefinite |= rule.values()[k] <= 0;
      logNodes.accept(logarithm);
      sum += Math.pow(rule.vectors()[k][0], 2) * logarithm;
    }
    return order * sum;
  }

  private SlqEstimate result(SampleMean mean, boolean reached, List<Warning> earlier) {
    List<Warning> warnings = new ArrayList<>(earlier);
    double fell = change / samples.size();
    if (indefinite) {
      warnings.add(
          Failures.warning(
              Warning.Kind.ASSUMPTION_FAILS,
              "The matrix is not positive definite, and the quadrature is unreliable across zero."
                  + " Add to the diagonal (%s).",
              Remedy.SHIFT));
    }
    if (!(Math.abs(fell) <= (samples.size() > 1 ? mean.halfWidth() / 2 : 0) + rounding(mean))) {
      warnings.add(
          Failures.warning(
              Warning.Kind.NOT_CONVERGED,
              "The quadrature has not converged: the estimate fell by %.3g over the last half of"
                  + " its %d steps, and the interval leaves that bias out. Raise %s, or use %s.",
              fell,
              degree,
              Remedy.DEGREE,
              Remedy.ESTIMATE_WITHIN));
    }
    if (!reached && settings.minSamples < settings.maxSamples) {
      warnings.add(
          Failures.warning(
              Warning.Kind.NOT_CONVERGED,
              "The interval is still wider than the tolerance after %d samples. Raise %s.",
              samples.size(),
              Remedy.MAX_SAMPLES));
    }
    double half = mean.halfWidth() + rounding(mean) / 10;
    Optional<Interval> interval =
        samples.size() < 2
            ? Optional.empty()
            : Optional.of(new Interval(mean.mean() - half, mean.mean() + half));
    return new Sampled(
        mean.mean(),
        interval,
        warnings,
        (double) meter.flops(),
        samples.size(),
        samples.size() - mean.kept(),
        reached,
        fell);
  }

  private double rounding(SampleMean mean) {
    return 100 * roundoff * (order + Math.abs(mean.mean()));
  }
}
