package dev.memdet.internal.run;

import dev.memdet.Factorization;
import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.Remedy;
import dev.memdet.Structure;
import dev.memdet.internal.host.AvailableMemory;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.input.Operand;
import dev.memdet.internal.input.Symmetry;
import dev.memdet.internal.plan.ExecutionPlan;
import dev.memdet.internal.plan.Planner;
import dev.memdet.internal.plan.Problem;
import java.util.Optional;

/** Fills in what the options leave open, and asks the planner. */
public final class Planning {
  private static final long SMALLEST_WORKSPACE = 1 << 20;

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

  /** A plan that keeps its factor: in memory if a quarter as much again is left to work in. */
  static ExecutionPlan keptInMemoryIfItFits(Problem problem, Options options) {
    long budget = budget(options);
    ExecutionPlan onDisk = Planner.plan(problem, options.schedule(), budget, options.blocks());
    long room = budget - onDisk.scratchBytes();
    if (onDisk.memoryBytes() + problem.sourceBytes() <= room) {
      return onDisk.inMemory(budget);
    }
    if (options.blocks().isPresent()
        || Planner.threads(problem.threads(), room - room / 8) < onDisk.problem().threads()
        || room - problem.sourceBytes() < Math.max(SMALLEST_WORKSPACE, onDisk.scratchBytes() / 4)) {
      return onDisk;
    }
    ExecutionPlan smaller =
        Planner.plan(problem, options.schedule(), room - room / 8, options.blocks())
            .inMemory(budget);
    return smaller.memoryBytes() + problem.sourceBytes() <= budget ? smaller : onDisk;
  }

  /** The plan of a run that is resumed, unless its budget is too small for the tiles. */
  public static ExecutionPlan requireStoredTilesFit(ExecutionPlan plan) {
    if (plan.memoryBytes() > plan.budgetBytes()) {
      throw Failures.resource(
              "The checkpoint's tiles need %s of memory, which is more than the budget of %s. Raise"
                  + " it (%s), or start again in another directory (%s).",
              Failures.size(plan.memoryBytes()),
              Failures.size(plan.budgetBytes()),
              Remedy.MAX_MEMORY,
              Remedy.CHECKPOINT)
          .needing(plan.memoryBytes());
    }
    return plan;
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
    Operand operand = new Operand(matrix, options, Meter.unobserved());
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
    if (options.autoJitter() && options.structure() == Structure.GENERAL) {
      throw Failures.input("Jitter is for Cholesky, so leave out %s.", Remedy.GENERAL);
    }
    if (options.autoJitter()) {
      return Factorization.CHOLESKY;
    }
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

  /** A team of as many threads as a plan for these options has. */
  public static Team team(Options options) {
    return new Team(Optional.of(Planner.threads(Team.size(options.threads()), budget(options))));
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

  static ExecutionPlan plan(Problem problem, Options options) {
    return Planner.plan(problem, options.schedule(), budget(options), options.blocks());
  }
}
