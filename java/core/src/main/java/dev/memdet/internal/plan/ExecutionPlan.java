package dev.memdet.internal.plan;

import dev.memdet.Backend;
import dev.memdet.Factorization;
import dev.memdet.Plan;
import dev.memdet.Schedule;
import dev.memdet.Traffic;

/** A tiling for a problem, and what follows from the two. */
public record ExecutionPlan(Problem problem, Tiling tiling, long budgetBytes) implements Plan {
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
    return tiling instanceof PaperGrid ? Schedule.PAPER : Schedule.DEFAULT;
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
    return tiling.scratchBlocks();
  }

  @Override
  public long memoryBytes() {
    return (tiling.memory() + (problem.deviceBytes() == 0 ? 0 : tiling.deviceNeeds().pinned()))
        * problem.precision().bytes();
  }

  @Override
  public long scratchBytes() {
    return tiling.scratch() * problem.precision().bytes();
  }

  @Override
  public Traffic traffic() {
    return tiling.tally(inputEntries()).traffic(problem.storedBytes(), problem.precision().bytes());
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
