package dev.memdet.internal.estimate.slq;

import dev.memdet.LinearOperator;
import dev.memdet.Precision;
import dev.memdet.estimate.Interval;
import dev.memdet.internal.estimate.Preconditioner;
import dev.memdet.internal.host.Team;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/**
 * SLQ with one preconditioner, for as many steps and probes as a tolerance needs. The interval runs
 * from the lower bounds' mean to the upper bounds', with the sampling error added on both sides.
 *
 * <p>The first probes decide how many more there will be, and their variance is never revised
 * downwards. That is Stein's two-stage rule, under which stopping on the data costs no coverage.
 */
final class BoundedSampler {
  static final int FIRST_PROBES = 16;
  private static final double CONFIDENCE = 0.95;

  /**
   * The logarithms of eigenvalues that float64 can tell from zero lie within this of each other.
   */
  private static final double WIDEST_SPECTRUM = 40;

  /** If more probes are needed anyway, the quadrature's bias gets this share of the tolerance. */
  private static final double BIAS_SHARE = 0.25;

  /** What it may spend, in products of the matrix with one vector and in seconds. */
  record Allowance(double products, double seconds, int steps, int probes) {}

  /** The mean of the upper bounds, and the interval. */
  record Bracket(double upper, double gap, double sampling) {
    double halfWidth() {
      return gap / 2 + sampling;
    }

    Interval interval() {
      return new Interval(upper - gap - sampling, upper + sampling);
    }
  }

  private final LinearOperator operator;
  private final Preconditioner preconditioner;
  private final Tolerance tolerance;
  private final Allowance allowance;
  private final int batch;
  private final Team team;
  private final SplittableRandom random;
  private final double known;
  private final long start = System.nanoTime();
  private final List<LogBounds> bounds = new ArrayList<>();

  /** The first passes are no guide, since they also load the matrix and compile the code. */
  private double quickestProduct = Double.POSITIVE_INFINITY;

  private long products;
  private int passes;
  private boolean indefinite;

  BoundedSampler(
      LinearOperator operator,
      Preconditioner preconditioner,
      Tolerance tolerance,
      Allowance allowance,
      int batch,
      SplittableRandom random,
      Team team) {
    this.operator = operator;
    this.preconditioner = preconditioner;
    this.tolerance = tolerance;
    this.allowance = allowance;
    this.batch = batch;
    this.random = random;
    this.team = team;
    known = preconditioner.logDet();
  }

  /** Samples until the tolerance is met, or is seen to be beyond the allowance. */
  void run() {
    for (int wanted = FIRST_PROBES;
        wanted > bounds.size();
        wanted = Math.min(allowance.probes(), probesNeeded())) {
      while (bounds.size() < wanted) {
        if (!sample(Math.min(batch, wanted - bounds.size()))) {
          return;
        }
      }
    }
  }

  boolean reachedTolerance() {
    return !indefinite && bounds.size() >= FIRST_PROBES && bracket().halfWidth() <= allowed();
  }

  /** Whether the matrix has been seen not to be positive definite. */
  boolean isIndefinite() {
    return indefinite;
  }

  int passes() {
    return passes;
  }

  Bracket bracket() {
    int order = operator.order();
    List<Double> uppers = bounds.stream().map(probe -> order * probe.upper()).toList();
    List<Double> lowers =
        bounds.stream().map(probe -> order * (probe.upper() - probe.gap())).toList();
    SampleMean upper = SampleMean.of(uppers, CONFIDENCE, 0, WIDEST_SPECTRUM);
    SampleMean lower = SampleMean.of(lowers, CONFIDENCE, 0, WIDEST_SPECTRUM);
    int first = Math.min(FIRST_PROBES, uppers.size());
    double foretold =
        SampleMean.of(uppers.subList(0, first), CONFIDENCE, 0, WIDEST_SPECTRUM).halfWidth()
            * Math.sqrt((double) first / uppers.size());
    double sampling =
        Math.max(foretold, upper.halfWidth())
            + 100 * Precision.FLOAT64.roundoff() * (order + Math.abs(known + upper.mean()));
    double excess = uppers.size() < 2 ? 0 : Math.max(0, lower.halfWidth() - sampling);
    return new Bracket(known + upper.mean(), upper.mean() - lower.mean() + excess, sampling);
  }

  /** The half-width that is asked for, as far as the value is known. */
  double allowed() {
    return tolerance.at(bracket().interval());
  }

  /** Runs some probes until their bias is small enough, and says whether to go on. */
  private boolean sample(int count) {
    int order = operator.order();
    List<Lanczos> probes =
        Stream.generate(() -> new Lanczos(order, 0, Precision.FLOAT64.roundoff(), random.split()))
            .limit(count)
            .toList();
    List<LogBounds> own = probes.stream().map(LogBounds::new).toList();
    ProbeBatch together = new ProbeBatch(operator, preconditioner, probes, team);
    bounds.addAll(own);
    List<Double> gaps = new ArrayList<>();
    while (true) {
      long before = System.nanoTime();
      together.advance();
      quickestProduct = Math.min(quickestProduct, (System.nanoTime() - before) / 1e9 / count);
      passes++;
      products += count;
      indefinite = !own.stream().allMatch(LogBounds::update);
      if (indefinite) {
        return false;
      }
      gaps.add(order * own.stream().mapToDouble(LogBounds::gap).sum() / count);
      Bracket now = bracket();
      double allowed = tolerance.at(new Interval(now.upper(), now.upper()));
      // Past this, more steps would hardly narrow what the probes that are allowed can reach.
      double slack = bounds.size() < FIRST_PROBES ? 0 : allowed - now.sampling();
      double enough =
          Math.max(
              1.9 * slack,
              2
                  * BIAS_SHARE
                  * Math.max(
                      allowed,
                      count < 2
                          ? 0
                          : now.sampling()
                              * Math.sqrt((double) bounds.size() / allowance.probes())));
      boolean converged =
          gaps.getLast() <= enough || gaps.size() >= allowance.steps() || together.isExhausted();
      if (bounds.size() == FIRST_PROBES && reachedTolerance()) {
        return true;
      }

      double steps = converged ? gaps.size() : stepsToReach(enough, gaps);
      double later =
          gaps.size() < 3 && !converged
              ? 0
              : Math.max(
                  0,
                  probesFor(now, Math.max(allowed - enough / 2, allowed * BIAS_SHARE))
                      - bounds.size());
      if (!canAfford(count * (steps - gaps.size()) + later * steps)) {
        return false;
      }
      if (converged) {
        return true;
      }
    }
  }

  /** By the rate at which the gap fell over the later half of the steps. */
  private static double stepsToReach(double target, List<Double> gaps) {
    int n = gaps.size();
    if (n < 4) {
      return n + 1;
    }
    double rate = Math.log(gaps.get(n / 2 - 1) / gaps.getLast()) / (n - n / 2);
    return n + Math.max(1, Math.log(gaps.getLast() / target) / Math.max(rate, 1e-9));
  }

  private int probesNeeded() {
    if (reachedTolerance()) {
      return bounds.size();
    }
    Bracket now = bracket();
    double room = Math.max(allowed() - now.gap() / 2, 0);
    // If the bias alone is too large, probes help only until the sampling error is small beside it.
    double wanted = probesFor(now, room > 0 ? room : now.gap() / 4);
    return room > 0 ? (int) Math.max(bounds.size() + 4, wanted) : (int) wanted;
  }

  private double probesFor(Bracket now, double room) {
    return bounds.size() < FIRST_PROBES
        ? FIRST_PROBES
        : Math.ceil(
            bounds.size() * Math.pow(now.sampling() / Math.max(room, Double.MIN_NORMAL), 2));
  }

  private boolean canAfford(double more) {
    double spent = (System.nanoTime() - start) / 1e9;

    return products + more <= allowance.products()
        && more * quickestProduct <= allowance.seconds()
        && spent <= 2 * allowance.seconds();
  }
}
