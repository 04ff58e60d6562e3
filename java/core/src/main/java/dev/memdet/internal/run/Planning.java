package dev.memdet.internal.run;

import dev.memdet.Factorization;
import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.Structure;
import dev.memdet.internal.host.AvailableMemory;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.input.Operand;
import dev.memdet.internal.input.Symmetry;
import dev.memdet.internal.plan.ExecutionPlan;
import dev.memdet.internal.plan.Planner;
import dev.memdet.internal.plan.Problem;

/** Fills in what the options leave open, and asks the planner. */
public final class Planning {
  private Planning() {}

  public static ExecutionPlan forMatrix(MatrixSource matrix, Options options) {
    return forThisMachine(problem(matrix, options), options);
  }

  public static ExecutionPlan forOrder(int order, Options options) {
    return forThisMachine(problem(order, options), options);
  }

  private static ExecutionPlan forThisMachine(Problem problem, Options options) {
    long deviceBytes = Device.budget(problem.order(), options);
    return plan(
        problem.on(Team.size(options.threads()), options.checkpoint().isPresent(), deviceBytes),
        options);
  }

  static ExecutionPlan forOperand(
      Operand operand, Factorization kind, Options options, boolean keep, long deviceBytes) {
    return plan(
        problem(operand, kind, options).on(Team.size(options.threads()), keep, deviceBytes),
        options);
  }

  /** For a matrix stored in the type of the arithmetic, on one thread. */
  public static Problem problem(int order, Options options) {
    boolean half = options.triangle().isPresent();
    return new Problem(
        order,
        choice(options.structure(), half),
        options.precision(),
        options.precision().bytes(),
        half,
        1,
        0,
        false,
        0);
  }

  /** For the factorization that a run would start with, on one thread. */
  public static Problem problem(MatrixSource matrix, Options options) {
    Operand operand = new Operand(matrix, options, 0, Meter.unobserved());
    return problem(operand, firstChoice(operand, options), options);
  }

  public static Problem problem(Operand operand, Factorization kind, Options options) {
    return new Problem(
        operand.order(),
        kind,
        options.precision(),
        operand.source().elementType().bytes(),
        operand.isKnownSymmetric(),
        1,
        operand.source().residentBytes(),
        false,
        0);
  }

  /** LDL stands for either symmetric factorization: it uses Cholesky for as long as that works. */
  static Factorization firstChoice(Operand operand, Options options) {
    boolean looksSymmetric =
        options.structure() == Structure.AUTO
            && (operand.isKnownSymmetric() || Symmetry.of(operand, options).holdsInCorner());
    return choice(options.structure(), looksSymmetric);
  }

  /** What is left of the budget beside the source's own memory. */
  public static long room(MatrixSource matrix, Options options) {
    return Math.max(0, budget(options) - matrix.residentBytes());
  }

  public static long budget(Options options) {
    return options.maxMemory().orElseGet(Planning::defaultBudget);
  }

  static long defaultBudget() {
    return AvailableMemory.bytes() / 2;
  }

  private static Factorization choice(Structure structure, boolean looksSymmetric) {
    return switch (structure) {
      case POSITIVE_DEFINITE -> Factorization.CHOLESKY;
      case SYMMETRIC -> Factorization.LDL;
      case GENERAL -> Factorization.LU;
      case AUTO -> looksSymmetric ? Factorization.LDL : Factorization.LU;
    };
  }

  private static ExecutionPlan plan(Problem problem, Options options) {

    return Planner.plan(problem, options.schedule(), budget(options), options.blocks());
  }
}
