package dev.memdet.internal.blas;

import dev.memdet.Precision;
import dev.memdet.bindings.blas.Blas;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Team;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.foreign.ValueLayout;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/** The process's BLAS and LAPACK: the bundled OpenBLAS, or the files that MEMDET_BLAS names. */
public final class BlasLibrary {
  private static final List<String> REQUIRED =
      List.of(
          "cblas_dgemm",
          "cblas_sgemm",
          "dpotrf_",
          "dgetf2_",
          "dsytrf_rk_",
          "ssytrf_rk_",
          "ilaver_");

  private static final int MOST_CALLERS = 64;

  private static volatile @Nullable BlasLibrary loaded;

  private final String paths;
  private final boolean isOpenBlas;
  private final boolean hasKnownKernels;

  /** A build of OpenBLAS without threads shares its buffers between callers, with no lock. */
  private final boolean isSerial;

  /** OpenBLAS has buffers for only so many calls at once. */
  private final Semaphore callers;

  private final Map<Precision, Optional<Microkernel>> microkernels = new EnumMap<>(Precision.class);

  private volatile boolean heldToOneThread;

  private BlasLibrary() {
    BlasLoader.Loaded library = BlasLoader.load();
    hasKnownKernels = library.hasKnownKernels();
    paths = library.path();
    SymbolLookup symbols = SymbolLookup.loaderLookup();
    for (String symbol : REQUIRED) {
      if (symbols.find(symbol).isEmpty()) {
        throw Failures.resource(
            "%s has no %s. MEMDET_BLAS must name CBLAS and LAPACK 3.7 or later with 32-bit"
                + " integers, as one file or as several, separated as in PATH.",
            paths, symbol);
      }
    }
    if (!hasKnownKernels) {
      requireNarrowIntegers();
    }
    isOpenBlas = symbols.find("openblas_set_num_threads").isPresent();
    isSerial =
        isOpenBlas
            && !hasKnownKernels
            && Blas.openblas_get_parallel() == Blas.OPENBLAS_SEQUENTIAL();
    callers = new Semaphore(isSerial ? 1 : MOST_CALLERS);
  }

  /** Loads and tests the library on first use. */
  public static BlasLibrary get() {
    BlasLibrary library = loaded;
    return library != null ? library : load();
  }

  private static synchronized BlasLibrary load() {
    if (loaded == null) {
      loaded = new BlasLibrary();
    }
    return loaded;
  }

  /** Whether a team has several members, each of which can call the library on its own. */
  public static boolean suits(Team team) {
    return team.size() > 1 && get().obeysThreadCount() && !get().isSerial;
  }

  public String description() {
    return isOpenBlas ? paths + " (" + Blas.openblas_get_config().getString(0) + ")" : paths;
  }

  public String cpuKernel() {
    return isOpenBlas ? Blas.openblas_get_corename().getString(0) : "unknown";
  }

  /** Whether it can be held to one thread. Any other library is left to its own threads. */
  public boolean obeysThreadCount() {
    return isOpenBlas;
  }

  /** The layers under its gemm, where they are known. */
  public synchronized Optional<Microkernel> microkernel(Precision precision) {
    return microkernels.computeIfAbsent(
        precision,
        _ -> hasKnownKernels ? Microkernel.of(cpuKernel(), precision) : Optional.empty());
  }

  /** Makes a call on this thread alone. OpenBLAS's count is process-wide, and then stays at 1. */
  public void call(Runnable call) {
    if (isOpenBlas && !heldToOneThread) {
      holdToOneThread();
    }
    callers.acquireUninterruptibly();
    try {
      call.run();
    } finally {
      callers.release();
    }
  }

  private synchronized void holdToOneThread() {
    if (!heldToOneThread) {
      Blas.openblas_set_num_threads(1);
      heldToOneThread = true;
    }
  }

  /** LAPACK writes its version through pointers, so it shows its integers' width harmlessly. */
  private void requireNarrowIntegers() {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment version = arena.allocate(3 * Long.BYTES, Long.BYTES).fill((byte) -1);
      Blas.ilaver_(version, version.asSlice(Long.BYTES), version.asSlice(2 * Long.BYTES));
      if (version.get(ValueLayout.JAVA_INT, Integer.BYTES) != -1) {
        throw Failures.resource(
            "%s uses 64-bit integers (ILP64). Point MEMDET_BLAS at a build with 32-bit integers"
                + " (LP64).",
            paths);
      }
    }
  }
}
