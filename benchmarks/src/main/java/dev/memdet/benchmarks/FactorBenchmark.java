package dev.memdet.benchmarks;

import dev.memdet.ElementType;
import dev.memdet.Factor;
import dev.memdet.Layout;
import dev.memdet.Matrices;
import dev.memdet.MatrixSource;
import dev.memdet.Memdet;
import dev.memdet.Options;
import dev.memdet.Precision;
import dev.memdet.Structure;
import dev.memdet.Triangle;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Random;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;

/** A kept factor in memory: a likelihood beside a bare determinant, and a solve beside LAPACK's. */
public class FactorBenchmark extends Timed {
  @Param({"100", "3000"})
  public int order;

  private final Options options =
      Options.defaults().withStructure(Structure.POSITIVE_DEFINITE).withTriangle(Triangle.LOWER);
  private MatrixSource matrix;
  private Factor factor;
  private RawLapack lapack;
  private double[] y;

  @Setup
  @Initializer
  public void build() throws Throwable {
    Sample sample = new Sample(Structure.POSITIVE_DEFINITE, order);
    MemorySegment entries = sample.store(Arena.ofAuto());
    matrix = Matrices.of(entries, order, Layout.COLUMN_MAJOR, ElementType.FLOAT64);
    factor = Memdet.factor(matrix, options);
    lapack = new RawLapack(order, Arena.ofAuto());
    sample.checked(lapack.logAbsDet(entries, Structure.POSITIVE_DEFINITE), Precision.FLOAT64);
    y = new Random(1).doubles(order).toArray();
    if (Math.abs(solve()[0] - potrs()[0]) > 1e-10) {
      throw new AssertionError("the two solves disagree");
    }
  }

  @Benchmark
  public double logDet() {
    return Memdet.logDet(matrix, options).logAbsDet();
  }

  @Benchmark
  public double likelihood() {
    try (Factor fresh = Memdet.factor(matrix, options)) {
      return fresh.logMarginalLikelihood(y);
    }
  }

  @Benchmark
  public double[] solve() {
    return factor.solve(y);
  }

  @Benchmark
  public double[] potrs() throws Throwable {
    return lapack.solve(y);
  }

  @TearDown
  public void close() {
    factor.close();
  }
}
