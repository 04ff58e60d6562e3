package dev.memdet.benchmarks;

import dev.memdet.Precision;
import dev.memdet.bindings.blas.Blas;
import dev.memdet.internal.engine.CpuEngine;
import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.NativeMemory;
import dev.memdet.internal.tile.Tile;
import java.lang.foreign.Arena;
import java.lang.foreign.ValueLayout;
import org.openjdk.jmh.annotations.Benchmark;

/** The cost of reaching BLAS, as the time to negate one number. */
public class DowncallBenchmark extends Timed {
  private static final double[] MINUS_ONE = {-1};

  private final Engine engine = new CpuEngine(Meter.unobserved());
  private final Tile one =
      Tile.dense(
          NativeMemory.shareable(Arena.global().allocateFrom(ValueLayout.JAVA_DOUBLE, 1)),
          1,
          1,
          Precision.FLOAT64);

  @Benchmark
  public double binding() {
    double before = one.get(0, 0);
    Blas.cblas_dscal(1, -1, one.memory(), 1);
    return negated(before);
  }

  /** With the bounds checks and the lock on the thread count. */
  @Benchmark
  public double engine() {
    double before = one.get(0, 0);
    engine.scaleColumns(one, MINUS_ONE);
    return negated(before);
  }

  private double negated(double before) {
    if (one.get(0, 0) != -before) {
      throw new AssertionError("the call did nothing");
    }
    return before;
  }
}
