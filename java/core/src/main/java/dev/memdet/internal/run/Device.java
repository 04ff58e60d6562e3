package dev.memdet.internal.run;

import dev.memdet.Backend;
import dev.memdet.LogDet;
import dev.memdet.Matrices;
import dev.memdet.MatrixSource;
import dev.memdet.MemdetException;
import dev.memdet.Options;
import dev.memdet.Precision;
import dev.memdet.Structure;
import dev.memdet.internal.cuda.CudaEngine;
import dev.memdet.internal.cuda.CudaLibraries;
import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.engine.ThreadedEngine;
import dev.memdet.internal.factor.Probes;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Decides whether a run uses the GPU, and with how much of its memory. */
public final class Device {
  /** Below this order, a CPU finishes in about the time that CUDA takes to start. */
  private static final int SMALLEST_ORDER = 8192;

  /** Transfers and the host's share of the work take some of a GPU's lead. */
  private static final double LEAD_NEEDED = 1.5;

  private static final int CHECKED_ORDER = 150;

  private Device() {}

  /** The device's budget in bytes, or 0 for the CPU. */
  public static long budget(int order, Options options) {
    boolean used =
        options.backend() == Backend.CUDA
            || (isCandidate(order, options) && objection(options).isEmpty());
    return used
        ? Math.min(
            options.maxDeviceMemory().orElse(Long.MAX_VALUE), CudaLibraries.freeBytes() / 10 * 9)
        : 0;
  }

  /** Whether the choice is left to Memdet, and there is a GPU to consider. */
  public static boolean isCandidate(int order, Options options) {
    return options.backend() == Backend.AUTO
        && order >= SMALLEST_ORDER
        && (problem().isEmpty() || Files.exists(Path.of("/proc/driver/nvidia/gpus")));
  }

  /** What is missing, if there is no device that CUDA can use. */
  static Optional<String> problem() {
    try {
      CudaLibraries.devices();
      return Optional.empty();
    } catch (MemdetException e) {
      return Optional.ofNullable(e.getMessage());
    }
  }

  /** Why the GPU should be passed over, if it should. */
  public static Optional<String> objection(Options options) {
    try {
      return problem().or(() -> disagreement(options.precision())).or(() -> slowness(options));
    } catch (MemdetException e) {
      return Optional.ofNullable(e.getMessage());
    }
  }

  /**
   * Factors a small matrix of each kind on both processors, and says how they differ if they do.
   */
  static Optional<String> disagreement(Precision precision) {
    for (Structure structure :
        List.of(Structure.POSITIVE_DEFINITE, Structure.SYMMETRIC, Structure.GENERAL)) {
      Options options =
          Options.defaults().withStructure(structure).withPrecision(precision).withBlocks(3);
      LogDet cpu = new Driver(sample(structure), options.withBackend(Backend.CPU)).run();
      String found;
      try {
        LogDet gpu = new Driver(sample(structure), options.withBackend(Backend.CUDA)).run();
        boolean agrees =
            gpu.factorization() == cpu.factorization()
                && gpu.sign() == cpu.sign()
                && Math.abs(gpu.logAbsDet() - cpu.logAbsDet()) < 3e4 * precision.roundoff();
        found = agrees ? "" : "it gave " + gpu + ", where the CPU gave " + cpu + ".";
      } catch (MemdetException e) {
        found = String.valueOf(e.getMessage());
      }
      if (!found.isEmpty()) {
        return Optional.of(
            "It failed the check of " + cpu.factorization() + " in " + precision + ": " + found);
      }
    }
    return Optional.empty();
  }

  /** A well-conditioned matrix, which needs pivoting unless it is definite. */
  private static MatrixSource sample(Structure structure) {
    double[][] a = new double[CHECKED_ORDER][CHECKED_ORDER];
    for (int i = 0; i < a.length; i++) {
      for (int j = 0; j < a.length; j++) {
        boolean strong = j == (structure == Structure.POSITIVE_DEFINITE ? i : i ^ 1);
        a[i][j] =
            (strong ? 30 : 0)
                + (structure == Structure.GENERAL
                    ? Probes.entry(i, j)
                    : Probes.entry(Math.min(i, j), Math.max(i, j)));
      }
    }
    return Matrices.of(a);
  }

  /** Many GPUs are slower in float64 than the CPU beside them, so both are timed. */
  private static Optional<String> slowness(Options options) {
    try (Team team = new Team(options.threads())) {
      Engine cpu = ThreadedEngine.on(team, Meter.unobserved());
      try (CudaEngine gpu =
          new CudaEngine(
              ProductRate.NEEDS,
              options.precision(),
              CudaLibraries.freeBytes(),
              cpu,
              Meter.unobserved())) {
        double lead =
            ProductRate.of(gpu, options.precision()) / ProductRate.of(cpu, options.precision());
        return lead > LEAD_NEEDED
            ? Optional.empty()
            : Optional.of(
                String.format(
                    Locale.ROOT,
                    "It multiplies only %.1f times as fast as the CPU in %s.",
                    lead,
                    options.precision()));
      }
    }
  }
}
