package dev.memdet.internal.run;

import dev.memdet.Environment;
import dev.memdet.Plan;
import dev.memdet.Precision;
import dev.memdet.internal.blas.BlasLibrary;
import dev.memdet.internal.cuda.CudaEngine;
import dev.memdet.internal.cuda.CudaLibraries;
import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.engine.ThreadedEngine;
import dev.memdet.internal.host.AvailableMemory;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.plan.ExecutionPlan;
import dev.memdet.internal.plan.Problem;
import dev.memdet.internal.store.ScratchDirectory;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** This machine, as runs find it. */
public final class Machine implements Environment {
  private static final double DISK_BYTES_PER_SECOND = 500e6;

  /** The share of the matrix product's rate that the factorizations reach. */
  private static final double EFFICIENCY = 0.9;

  @Override
  public String library() {
    return BlasLibrary.get().description();
  }

  @Override
  public String cpuKernel() {
    return BlasLibrary.get().cpuKernel();
  }

  @Override
  public int threads() {
    return Team.size(Optional.empty());
  }

  @Override
  public long availableMemoryBytes() {
    return AvailableMemory.bytes();
  }

  @Override
  public long defaultBudgetBytes() {
    return Planning.defaultBudget();
  }

  @Override
  public Path scratchDirectory() {
    return ScratchDirectory.byDefault().path();
  }

  @Override
  public double expectedSeconds(Plan plan) {
    double compute = plan.flops() / flopsPerSecond(((ExecutionPlan) plan).problem());
    double moved = (double) plan.traffic().bytesRead() + plan.traffic().bytesWritten();
    return Math.max(compute, moved / DISK_BYTES_PER_SECOND);
  }

  @Override
  public List<String> devices() {
    return deviceProblem().isPresent() ? List.of() : CudaLibraries.devices();
  }

  @Override
  public Optional<String> deviceProblem() {
    return Device.problem();
  }

  @Override
  public List<Path> deviceLibraries() {
    return deviceProblem().isPresent() ? List.of() : CudaLibraries.files();
  }

  @Override
  public Optional<String> checkDevice() {
    return deviceProblem()
        .or(() -> Device.disagreement(Precision.FLOAT64))
        .or(() -> Device.disagreement(Precision.FLOAT32));
  }

  /**
   * The rate of a factorization. With more threads than there are here, it assumes more of the
   * same.
   */
  public static double flopsPerSecond(Problem problem) {
    return EFFICIENCY
        * productRate(problem)
        * problem.threads()
        / Team.size(Optional.of(problem.threads()));
  }

  private static double productRate(Problem problem) {
    try (Team team = new Team(Optional.of(problem.threads()))) {
      Engine cpu = ThreadedEngine.on(team, Meter.unobserved());
      try (CudaEngine gpu =
          problem.deviceBytes() == 0
              ? null
              : new CudaEngine(
                  ProductRate.NEEDS,
                  problem.precision(),
                  Long.MAX_VALUE,
                  cpu,
                  Meter.unobserved())) {
        return ProductRate.of(gpu == null ? cpu : gpu, problem.precision());
      }
    }
  }
}
