package dev.memdet.internal.plan;

import dev.memdet.Backend;
import dev.memdet.Factorization;
import dev.memdet.Plan;
import dev.memdet.Schedule;
import dev.memdet.Traffic;

/**
 * A tiling for a problem, and what follows from the two.
 *
 * @param keptInMemory whether a factor that is kept for solves is in memory, in place of scratch
 */
public record ExecutionPlan(Problem problem, Tiling tiling, long budgetBytes, boolean keptInMemory)
    implements Plan {
  public ExecutionPlan(Problem problem, Tiling tiling, long budgetBytes) {
    this(problem, tiling, budgetBytes, false);
  }

  public ExecutionPlan inMemory(long budget) {
    return new ExecutionPlan(problem, tiling, budget, true);
  }

  /** The size of the store of tiles, wherever that is. */
  public long storeBytes() {
    return (tiling.scratch() + tiling.storedInMemory()) * problem.precision().bytes();
  }

  @Override
  public int order() {
    return problem.order();
  }

  @Override
  public Factorization factorization() {
    return problem.factorization();
  }

  @Override
  public Schedule schedule() {
    return tiling.schedule();
  }

  @Override
  public int blocks() {
    return tiling.blocks().count();
  }

  @Override
  public int blockSize() {
    return Math.min(order(), tiling.blocks().largest());
  }

  @Override
  public int residentBlocks() {
    return tiling.residentBlocks();
  }

  @Override
  public long scratchBlocks() {
    return keptInMemory ? 0 : tiling.scratchBlocks();
  }

  @Override
  public long memoryBytes() {
    return (tiling.memory()
            + (keptInMemory ? tiling.scratch() : 0)
            + (problem.deviceBytes() == 0 ? 0 : tiling.deviceNeeds().pinned()))
        * problem.precision().bytes();
  }

  @Override
  public long scratchBytes() {
    return keptInMemory ? 0 : tiling.scratch() * problem.precision().bytes();
  }

  @Override
  public Traffic traffic() {
    Traffic all =
        tiling.tally(inputEntries()).traffic(problem.storedBytes(), problem.precision().bytes());
    long inputBlocks = problem.isSymmetric() ? blocks() * (blocks() + 1L) / 2 : blocks();
    return keptInMemory
        ? new Traffic(inputBlocks, 0, inputEntries() * problem.storedBytes(), 0)
        : all;
  }

  @Override
  public double flops() {
    double m = order();
    return m * m * m * (problem.isSymmetric() ? 1 : 2) / 3;
  }

  @Override
  public Backend backend() {
    return problem.deviceBytes() == 0 ? Backend.CPU : Backend.CUDA;
  }

  @Override
  public long deviceMemoryBytes() {
    return problem.deviceBytes() == 0
        ? 0
        : tiling.deviceNeeds().total() * problem.precision().bytes();
  }

  @Override
  public long uploadBytes() {
    return problem.deviceBytes() == 0 ? 0 : tiling.uploads() * problem.precision().bytes();
  }

  public StepGraph graph() {
    return order() == 0 ? SlabSteps.NONE : tiling.graph();
  }

  public long keptBytes() {
    return tiling.kept() * problem.precision().bytes();
  }

  /** The scratch that follows the kept factor, and that no later step or solve needs. */
  public long workingBytes() {
    return scratchBytes() - keptBytes();
  }

  long inputEntries() {
    long m = order();
    return problem.isSymmetric() && problem.oneTriangle() ? m * (m + 1) / 2 : m * m;
  }
}
