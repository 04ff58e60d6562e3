package dev.memdet.benchmarks;

import dev.memdet.Precision;
import dev.memdet.Structure;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** What {@link FactorizationBenchmark} is held against. */
public class LapackBenchmark extends Timed {
  @Param({"POSITIVE_DEFINITE", "SYMMETRIC", "GENERAL"})
  public Structure structure = Structure.GENERAL;

  @Param({"100", "1000", "4000"})
  public int order;

  private Sample sample;
  private MemorySegment entries;
  private RawLapack lapack;

  @Setup
  @Initializer
  public void build() {
    sample = new Sample(structure, order);
    entries = sample.store(Arena.ofAuto());
    lapack = new RawLapack(order, Arena.ofAuto());
  }

  @Benchmark
  public double lapack() throws Throwable {
    return sample.checked(lapack.logAbsDet(entries, structure), Precision.FLOAT64);
  }
}
