package dev.memdet.benchmarks;

import dev.memdet.Structure;
import dev.memdet.bindings.blas.Blas;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/**
 * Memdet's time over raw LAPACK's, with one timed straight after the other. A shared machine's
 * speed drifts over seconds, and then cancels.
 */
public class PairedBenchmark extends Timed {
  private static final long TURN_NANOS = 100_000_000;

  /** OpenBLAS's threads spin for less than this after a call. */
  private static final long REST_MILLIS = 50;

  /**
   * A structure to factor, or a source for {@link PassBenchmark}, which is held against Cholesky.
   */
  @Param({"GENERAL", "FILE"})
  public String work = "GENERAL";

  @Param({"4000"})
  public int order;

  @Param({"8"})
  public int timesBudget;

  private final LapackBenchmark lapack = new LapackBenchmark();
  private final FactorizationBenchmark factorization = new FactorizationBenchmark();
  private @Nullable PassBenchmark pass;

  /** JMH reports its field for each iteration. */
  @State(Scope.Thread)
  @AuxCounters(AuxCounters.Type.EVENTS)
  public static class Last {
    public double ratio;
  }

  private interface Call {
    double run() throws Throwable;
  }

  @Setup
  public void build() throws IOException {
    if (work.equals("FILE") || work.equals("KERNEL")) {
      pass = new PassBenchmark();
      pass.source = work;
      pass.order = order;
      pass.build();
      lapack.structure = Structure.POSITIVE_DEFINITE;
      lapack.order = order / 2;
    } else {
      lapack.structure = factorization.structure = Structure.valueOf(work);
      lapack.order = factorization.order = order;
      factorization.timesBudget = timesBudget;
      factorization.build();
    }
    lapack.build();
  }

  @Benchmark
  public void pair(Last last) throws Throwable {
    double ours = fastest(pass == null ? factorization::memdet : pass::passes);
    Blas.openblas_set_num_threads(Runtime.getRuntime().availableProcessors());
    last.ratio = ours / fastest(lapack::lapack);
    Blas.openblas_set_num_threads(1);
    Thread.sleep(REST_MILLIS);
  }

  @TearDown
  public void close() {
    if (pass != null) {
      pass.close();
    }
  }

  private static double fastest(Call call) throws Throwable {
    long best = Long.MAX_VALUE;
    long end = System.nanoTime() + TURN_NANOS;
    do {
      long start = System.nanoTime();
      call.run();
      best = Math.min(best, System.nanoTime() - start);
    } while (System.nanoTime() < end);
    return (double) best;
  }
}
