package dev.memdet.internal.estimate.slq;

import dev.memdet.LinearOperator;
import dev.memdet.MatrixSource;
import dev.memdet.MemdetException;
import dev.memdet.Options;
import dev.memdet.Precision;
import dev.memdet.Remedy;
import dev.memdet.Structure;
import dev.memdet.Warning;
import dev.memdet.estimate.BoundedEstimate;
import dev.memdet.estimate.Interval;
import dev.memdet.internal.estimate.Preconditioner;
import dev.memdet.internal.estimate.vecchia.VecchiaFactor;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.input.Loader;
import dev.memdet.internal.input.Operand;
import dev.memdet.internal.kernel.KdTree;
import dev.memdet.internal.run.Planning;
import dev.memdet.internal.run.Result;
import dev.memdet.internal.solve.DeviceFallback;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;

/**
 * Estimates to a stated error with the cheapest rung that reaches it: SLQ preconditioned by
 * Vecchia's approximation, then by a float32 factor, and last the exact factorization. A rung is
 * left as soon as its first steps foretell that the next would be quicker.
 */
public final class Ladder {
  private static final int NEIGHBOURS = 32;

  /** About the fewest passes in which a good preconditioner converges. */
  private static final int FEW_PASSES = 4;

  /** An operator has no exact rung to go on to, so these end its run. */
  private static final BoundedSampler.Allowance FOR_OPERATORS =
      new BoundedSampler.Allowance(Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY, 1000, 512);

  private final Options options;
  private final Tolerance tolerance;
  private final SplittableRandom random;
  private final Team team;
  private final Meter meter;
  private final List<Warning> warnings = new ArrayList<>();
  private final int order;
  private final double exactFlops;
  private double otherFlops;
  private int passes;

  private Ladder(int order, Options options, Tolerance tolerance, long seed, Team team) {
    this.order = order;
    this.options = options;
    this.tolerance = tolerance;
    this.team = team;
    random = new SplittableRandom(seed);
    meter = new Meter(options.progress(), options.cancellation());
    exactFlops = Math.pow(order, 3) / 3;
  }

  public static BoundedEstimate estimate(
      Subject subject, Options options, Tolerance tolerance, long seed) {
    return estimate(subject, options, tolerance, seed, Optional.empty());
  }

  /** Tests give the costs, so that the route does not depend on the machine. */
  public static BoundedEstimate estimate(
      Subject subject, Options options, Tolerance tolerance, long seed, Optional<Costs> costs) {
    if (subject.order() == 0) {
      return new Bounded(0, Optional.of(new Interval(0, 0)), List.of(), 0, true, "none", 0, true);
    }
    if (options.structure() == Structure.GENERAL) {
      throw Failures.input(
          "An estimate needs a symmetric matrix, so leave out %s.", Remedy.GENERAL);
    }
    try (Team team = Planning.team(options)) {
      Options definite =
          options
              .withPrecision(Precision.FLOAT64)
              .withStructure(Structure.POSITIVE_DEFINITE)
              .withAutoJitter(false);
      Ladder ladder = new Ladder(subject.order(), definite, tolerance, seed, team);
      return switch (subject) {
        case Subject.Operator operator -> ladder.ofOperator(operator);
        case Subject.Dense(MatrixSource matrix) ->
            ladder.byEstimate(matrix, costs).orElseGet(() -> ladder.exact(matrix));
      };
    } catch (MemdetException e) {
      if (e.remedies().contains(Remedy.GENERAL)
          && subject instanceof Subject.Dense(MatrixSource matrix)) {
        // LU is no remedy here, and this says what is.
        Loader.requireSymmetric(
            matrix, options, Team.alone(), new Meter(_ -> {}, options.cancellation()));
      }
      // A factorization has met a pivot that is not positive.
      boolean pivot = e.kind() == MemdetException.Kind.NUMERICAL && e.row().isPresent();
      throw pivot ? notDefinite().at(e.row().getAsInt(), e.row().getAsInt()) : e;
    }
  }

  private BoundedEstimate ofOperator(Subject.Operator subject) {

    LinearOperator operator =
        new ShiftedOperator(subject.operator(), options, subject.roundoff(), team, meter);
    Jacobi jacobi = new Jacobi(operator.diagonal().orElse(new double[0]), team);
    if (!jacobi.isPositive()) {
      throw notDefinite();
    }
    meter.begin(ShiftedOperator.flopsPerProduct(order) * BoundedSampler.FIRST_PROBES * 100);
    BoundedSampler sampler =
        new BoundedSampler(
            operator,
            jacobi,
            tolerance,
            FOR_OPERATORS,
            SlqRun.batchForOperator(order, 0, options, team),
            random,
            team);
    sampler.run();
    passes = sampler.passes();
    if (sampler.isIndefinite()) {
      throw notDefinite();
    }
    if (!sampler.reachedTolerance()) {
      warnings.add(
          Failures.warning(
              Warning.Kind.NOT_CONVERGED,
              "Products alone could not reach the error that was asked: the interval's half-width"
                  + " is %.3g. Ask for less, or factor the matrix (%s).",
              sampler.bracket().halfWidth(),
              Remedy.EXACT));
    }
    return result(sampler, jacobi, subject.warnings());
  }

  /** Nothing, if factoring is cheaper. All that is tried takes half the exact flops at most. */
  private Optional<BoundedEstimate> byEstimate(MatrixSource matrix, Optional<Costs> given) {
    long room = Planning.room(matrix, options) - VecchiaFactor.bytes(order, NEIGHBOURS);
    if (productsLeft(0.5) < 2 * FEW_PASSES * BoundedSampler.FIRST_PROBES
        || room < 4 * BoundedSampler.FIRST_PROBES * ProbeBatch.bytesPerProbe(order, 0)) {
      return Optional.empty();
    }
    Costs costs = given.orElseGet(() -> Costs.measure(matrix, options, team));
    if (costs.vecchia() + 2 * FEW_PASSES * costs.pass() > costs.exact()) {
      return Optional.empty();
    }
    meter.begin(2.0 * order * order * BoundedSampler.FIRST_PROBES * 3 * FEW_PASSES);

    Loader.requireSymmetric(matrix, options, team, meter);

    VecchiaFactor vecchia = VecchiaFactor.of(matrix, options, NEIGHBOURS, room, team, meter);

    passes +=
        KdTree.suits(matrix) ? 0 : matrix.isSymmetric() || options.triangle().isPresent() ? 2 : 3;
    if (!(vecchia.unexplained(0) > 0)) {
      throw notDefinite();
    }
    // The float32 factor's shift must be small beside most pivots, or SLQ would need many steps.
    double float32 =
        vecchia.unexplained(0.1) > 10 * Float32Factor.shift(order)
            ? costs.float32() + 2 * FEW_PASSES * costs.pass()
            : Double.POSITIVE_INFINITY;
    Optional<BoundedEstimate> estimate =
        vecchia.unexplained(0) < 1e-11
            ? Optional.empty()
            : sample(
                matrix,
                vecchia,
                precisionOfPasses(matrix, vecchia),
                room,
                productsLeft(0.5),
                Math.min(costs.exact(), float32));
    return estimate.isPresent() || float32 > 0.9 * costs.exact()
        ? estimate
        : byFloat32(matrix, room, costs);
  }

  private Optional<BoundedEstimate> byFloat32(MatrixSource matrix, long room, Costs costs) {
    long forProbes =
        Math.max(3 * BoundedSampler.FIRST_PROBES * ProbeBatch.bytesPerProbe(order, 0), room / 16);
    Options rest =
        options.withMaxMemory(
            Planning.budget(options) - forProbes - VecchiaFactor.bytes(order, NEIGHBOURS));
    double[] diagonal = new Operand(matrix, options, meter).diagonal();
    if (!Float32Factor.promises(matrix, options, diagonal, meter)) {
      return Optional.empty();
    }
    passes++;
    try (Float32Factor factor = Float32Factor.of(matrix, rest, diagonal).orElse(null)) {
      if (factor == null) {
        otherFlops += exactFlops / 2;
        return Optional.empty();
      }
      meter.begin(2.0 * order * order * BoundedSampler.FIRST_PROBES * FEW_PASSES);
      // Each product comes with two solves, which add half to its flops.
      Optional<BoundedEstimate> estimate =
          sample(
              matrix, factor, Precision.FLOAT64, forProbes, productsLeft(1) / 1.5, costs.exact());
      otherFlops += factor.flops();
      return estimate;
    }
  }

  /**
   * In float32, twice as much of the matrix stays in memory and a pass is twice as fast. Its
   * rounding is far inside the tolerance if that is loose, and no row is nearly one of the others'.
   */
  private Precision precisionOfPasses(MatrixSource matrix, VecchiaFactor vecchia) {
    double known = vecchia.logDet();
    boolean harmless =
        vecchia.unexplained(0) > 1e-3
            && tolerance.at(new Interval(known, known)) > 1e-3 * order
            && Arrays.stream(new Operand(matrix, options, meter).diagonal())
                .allMatch(entry -> entry > 1e-15 && entry < 1e15);
    return harmless ? Precision.FLOAT32 : Precision.FLOAT64;
  }

  private Optional<BoundedEstimate> sample(
      MatrixSource matrix,
      Preconditioner preconditioner,
      Precision passesIn,
      long room,
      double products,
      double seconds) {
    int batch =
        Math.min(
            2 * BoundedSampler.FIRST_PROBES, ProbeBatch.fitting(room * 2 / 3, order, 0, options));
    try (TiledOperator operator =
        new TiledOperator(
            matrix,
            options.withPrecision(passesIn),
            room - batch * ProbeBatch.bytesPerProbe(order, 0),
            batch,
            true,
            team,
            meter)) {
      BoundedSampler sampler =
          new BoundedSampler(
              operator,
              preconditioner,
              tolerance,
              new BoundedSampler.Allowance(
                  products - batch, seconds, Integer.MAX_VALUE, Integer.MAX_VALUE),
              batch,
              random,
              team);
      sampler.run();
      passes += sampler.passes();
      // Rounding in float32 can look like that, so the exact rung has the last word there.
      if (sampler.isIndefinite()
          && preconditioner instanceof VecchiaFactor
          && passesIn == Precision.FLOAT64) {
        throw notDefinite();
      }
      return sampler.reachedTolerance()
          ? Optional.of(result(sampler, preconditioner, matrix.warnings()))
          : Optional.empty();
    }
  }

  private BoundedEstimate exact(MatrixSource matrix) {
    Result result = DeviceFallback.logDet(matrix, options);
    double value = result.logAbsDet();
    double error =
        8 * (result.roundingError() + Precision.FLOAT64.roundoff() * (order + Math.abs(value)));
    Interval interval = new Interval(value - error, value + error);
    warnings.addAll(result.warnings());
    boolean reached = error <= tolerance.at(interval);
    if (!reached && error > 1e-9 * order) {
      warnings.add(
          Failures.warning(
              Warning.Kind.NOT_CONVERGED,
              "Even the exact value has a rounding error of up to %.2g, which is more than was"
                  + " asked.",
              error));
    }
    return new Bounded(
        value,
        Optional.of(interval),
        warnings,
        flops() + result.report().flops(),
        true,
        "none",
        passes + 1,
        reached || error <= 1e-9 * order);
  }

  private BoundedEstimate result(
      BoundedSampler sampler, Preconditioner preconditioner, List<Warning> more) {
    warnings.addAll(more);
    meter.finish();
    Interval interval = sampler.bracket().interval();
    // Gauss's rule is much the closer of the two bounds, so the estimate is as near to it as it may
    // be.
    double half = Math.max(sampler.allowed(), sampler.bracket().halfWidth());
    double value = Math.min(sampler.bracket().upper(), interval.low() + half);
    double flops = flops() + (preconditioner instanceof Float32Factor factor ? factor.flops() : 0);
    return new Bounded(
        value,
        Optional.of(interval),
        warnings,
        flops,
        false,
        preconditioner.name(),
        passes,
        sampler.reachedTolerance());
  }

  private double flops() {
    return meter.flops() + otherFlops;
  }

  /** The products with one vector that keep the total below a share of the exact flops. */
  private double productsLeft(double share) {
    return (0.98 * share * exactFlops - flops()) / (2.0 * order * order);
  }

  private static MemdetException notDefinite() {
    return Failures.numerical(
        "The matrix is not positive definite, which an estimate needs. Use %s for its determinant,"
            + " or add to the diagonal (%s).",
        Remedy.EXACT, Remedy.SHIFT);
  }
}
