package dev.memdet.internal.run;

import dev.memdet.Backend;
import dev.memdet.MemdetException;
import dev.memdet.Options;
import dev.memdet.internal.cuda.CudaEngine;
import dev.memdet.internal.cuda.CudaLibraries;
import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.engine.ThreadedEngine;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;

/** Decides whether a run uses the GPU, and with how much of its memory. */
public final class Device {
  /** Below this order, a CPU finishes in about the time that CUDA takes to start. */
  private static final int SMALLEST_ORDER = 8192;

  /** Transfers and the host's share of the work take some of a GPU's lead. */
  private static final double LEAD_NEEDED = 1.5;

  private Device() {}

  /** The device's budget in bytes, or 0 for the CPU. */
  public static long budget(int order, Options options) {
    if (options.backend() == Backend.CPU
        || (options.backend() == Backend.AUTO && order < SMALLEST_ORDER)) {
      return 0;
    }
    try {
      long free = CudaLibraries.freeBytes();
      boolean wanted = options.backend() == Backend.CUDA || pays(options, free);
      return wanted ? Math.min(options.maxDeviceMemory().orElse(Long.MAX_VALUE), free / 10 * 9) : 0;
    } catch (MemdetException e) {
      if (options.backend() == Backend.CUDA) {
        throw e;
      }
      return 0;
    }
  }

  /** Many GPUs are slower in float64 than the CPU beside them, so both are timed. */
  private static boolean pays(Options options, long free) {
    try (Team team = new Team(options.threads())) {
      Engine cpu = ThreadedEngine.on(team, Meter.unobserved());
      try (CudaEngine gpu =
          new CudaEngine(ProductRate.NEEDS, options.precision(), free, cpu, Meter.unobserved())) {
        return ProductRate.of(gpu, options.precision())
            > LEAD_NEEDED * ProductRate.of(cpu, options.precision());
      }
    }
  }
}
