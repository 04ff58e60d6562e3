package dev.memdet.internal.estimate;

import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.Precision;
import dev.memdet.Remedy;
import dev.memdet.Warning;
import dev.memdet.estimate.Interval;
import dev.memdet.estimate.SlqEstimate;
import dev.memdet.internal.engine.CpuEngine;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.run.Planning;
import dev.memdet.internal.tile.Tile;
import dev.memdet.internal.tile.Workspace;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;

/** Stochastic Lanczos quadrature, in batches of probes that share each pass over the matrix. */
public final class SlqRun {
  private final SlqSettings settings;
  private final int order;
  private final int degree;
  private final int window;
  private final int batch;
  private final Meter meter;
  private final Team team;
  private final TiledOperator operator;

  /** Step after step, each holding one vector of every probe in the batch. */
  private final Tile vectors;

  private final Tile products;
  private final Tile overlaps;
  private final SplittableRandom random;
  private final List<Double> samples = new ArrayList<>();
  private double change;
  private boolean indefinite;

  private SlqRun(
      MatrixSource matrix,
      Options options,
      SlqSettings settings,
      Workspace workspace,
      Team team,
      Meter meter) {
    this.settings = settings;
    this.team = team;
    this.meter = meter;
    random = new SplittableRandom(settings.seed);
    order = matrix.order();
    degree = Math.min(settings.degree, order);
    window =
        settings.reorthogonalization < 0 ? degree : Math.min(settings.reorthogonalization, degree);
    Precision precision = options.precision();
    int depth = Math.max(2, window);
    long entries = Planning.room(matrix, options) / precision.bytes();
    long perProbe = (depth + 1L) * order + depth;
    // Vectors may take three quarters of the budget, since each further batch costs every pass
    // again.
    long fitting =
        Math.min((entries - entries / 4) / perProbe, Integer.MAX_VALUE / Math.max(order, depth));
    if (fitting == 0) {
      throw Failures.resource(
          "A memory budget of %s is too small: one probe needs %s. Raise it (%s), or lower %s.",
          Failures.size(Planning.budget(options)),
          Failures.size((perProbe * 4 / 3 + 1) * precision.bytes()),
          Remedy.MAX_MEMORY,
          Remedy.REORTHOGONALIZATION);
    }
    batch = (int) Math.min(settings.maxSamples, fitting);
    vectors = workspace.tile(order * batch, depth, precision);
    products = workspace.tile(order, batch, precision);
    overlaps = workspace.tile(depth, batch, precision);
    operator =
        new TiledOperator(
            matrix, options, entries - batch * perProbe, batch, workspace, team, meter);
  }

  public static SlqEstimate estimate(MatrixSource matrix, Options options, SlqSettings settings) {
    if (matrix.order() == 0) {
      return new Sampled(0, Optional.of(new Interval(0, 0)), List.of(), 0, 0, 0, true, 0);
    }
    Meter meter = new Meter(options.progress(), options.cancellation());
    try (Workspace workspace = new Workspace(Planning.budget(options));
        Team team = new Team(options.threads())) {
      SlqRun run = new SlqRun(matrix, options, settings, workspace, team, meter);
      try (run.operator) {
        return run.run();
      }
    }
  }

  private SlqEstimate run() {
    int wanted = settings.minSamples;
    while (true) {
      meter.begin(2.0 * order * order * degree * (wanted - samples.size()));
      while (samples.size() < wanted) {
        sample(Math.min(batch, wanted - samples.size()));
      }
      SampleMean mean = SampleMean.of(samples, settings.confidence, settings.outlierSignificance);
      double allowed = settings.tolerance * Math.abs(mean.mean()) + rounding(mean);
      if (mean.halfWidth() <= allowed || wanted == settings.maxSamples) {
        meter.finish();
        return result(mean, mean.halfWidth() <= allowed);
      }
      // The width falls with the square root of the count, but a few samples give only a rough
      // width.
      wanted =
          Math.clamp(
              (long) (1.2 * wanted * Math.pow(mean.halfWidth() / allowed, 2)),
              wanted + 1,
              (int) Math.min(settings.maxSamples, 8L * wanted));
    }
  }

  private void sample(int count) {
    List<Lanczos> probes = new ArrayList<>();
    for (int p = 0; p < count; p++) {
      probes.add(
          new Lanczos(
              new CpuEngine(Meter.unobserved()),
              vectors.rows(p * order, (p + 1) * order),
              overlaps.columns(p, p + 1),
              window,
              degree,
              random.split()));
    }
    for (int step = 0; step < degree && !probes.stream().allMatch(Lanczos::isExhausted); step++) {
      int slot = step % vectors.columns();
      products.memory().fill((byte) 0);
      operator.gemm(
          vectors.columns(slot, slot + 1).reshaped(order, count), products.columns(0, count));
      team.forEach(count, (p, _) -> probes.get(p).advance(products.columns(p, p + 1)));
    }
    for (Lanczos probe : probes) {
      double value = probe.quadrature(degree);
      if (!Double.isFinite(value)) {
        throw Failures.numerical(
            "The matrix is singular, or out of range for this precision. Add to its diagonal (%s),"
                + " or scale it (%s).",
            Remedy.SHIFT, Remedy.SCALE);
      }
      samples.add(value);
      indefinite |= probe.isIndefinite();
      change +=
          degree > 1
              ? probe.quadrature(degree / 2) - value
              : probe.isExhausted() ? 0 : Double.POSITIVE_INFINITY;
    }
  }

  private SlqEstimate result(SampleMean mean, boolean reached) {
    List<Warning> warnings = new ArrayList<>();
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
                  + " its %d steps, and the interval leaves that bias out. Raise %s.",
              fell,
              degree,
              Remedy.DEGREE));
    }
    if (!reached && settings.minSamples < settings.maxSamples) {
      warnings.add(
          Failures.warning(
              Warning.Kind.NOT_CONVERGED,
              "The interval is still wider than the tolerance after %d samples. Raise %s.",
              samples.size(),
              Remedy.MAX_SAMPLES));
    }
    Optional<Interval> interval =
        samples.size() < 2
            ? Optional.empty()
            : Optional.of(
                new Interval(mean.mean() - mean.halfWidth(), mean.mean() + mean.halfWidth()));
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
    return 100 * products.precision().roundoff() * (order + Math.abs(mean.mean()));
  }
}
