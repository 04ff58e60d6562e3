package dev.memdet.internal.run;

import dev.memdet.Environment;
import dev.memdet.Plan;
import dev.memdet.Precision;
import dev.memdet.internal.engine.BlasLibrary;
import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.engine.ThreadedEngine;
import dev.memdet.internal.host.AvailableMemory;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.plan.Blueprint;
import dev.memdet.internal.store.ScratchDirectory;
import dev.memdet.internal.tile.Tile;
import dev.memdet.internal.tile.Workspace;
import java.nio.file.Path;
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
    double compute =
        plan.flops() / (EFFICIENCY * productRate(((Blueprint) plan).problem().precision()));
    double moved = (double) plan.traffic().bytesRead() + plan.traffic().bytesWritten();
    return Math.max(compute, moved / DISK_BYTES_PER_SECOND);
  }

  /** The best of a few products of the shape that dominates a run, in operations per second. */
  private double productRate(Precision precision) {
    int size = 2048;
    int depth = 384;
    try (Workspace workspace = new Workspace(Long.MAX_VALUE);
        Team team = new Team(Optional.empty())) {
      Engine engine = ThreadedEngine.on(team, Meter.unobserved());
      Tile a = workspace.tile(size, depth, precision);
      Tile c = workspace.tile(size, size, precision);
      long best = Long.MAX_VALUE;
      for (int i = 0; i < 5; i++) {
        long start = System.nanoTime();
        engine.subtractProduct(a, a.reshaped(depth, size), c);
        best = Math.min(best, System.nanoTime() - start);
      }
      return 2e9 * size * size * depth / best;
    }
  }
}
