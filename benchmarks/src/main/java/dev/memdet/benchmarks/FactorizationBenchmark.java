package dev.memdet.benchmarks;

import dev.memdet.Backend;
import dev.memdet.ElementType;
import dev.memdet.Layout;
import dev.memdet.Matrices;
import dev.memdet.MatrixSource;
import dev.memdet.Memdet;
import dev.memdet.Options;
import dev.memdet.Precision;
import dev.memdet.Schedule;
import dev.memdet.Structure;
import dev.memdet.Triangle;
import java.lang.foreign.Arena;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** A whole library call on a matrix in memory. */
public class FactorizationBenchmark extends Timed {
  @Param({"POSITIVE_DEFINITE", "SYMMETRIC", "GENERAL"})
  public Structure structure = Structure.GENERAL;

  @Param({"100", "1000", "4000"})
  public int order;

  /** The matrix's size over the budget. Zero means the default budget. */
  @Param({"0", "8"})
  public int timesBudget;

  @Param({"DEFAULT", "PAPER"})
  public Schedule schedule = Schedule.DEFAULT;

  @Param({"FLOAT64", "FLOAT32"})
  public Precision precision = Precision.FLOAT64;

  @Param({"CPU"})
  public Backend backend = Backend.CPU;

  private Sample sample;
  private MatrixSource matrix;
  private Options options;

  @Setup
  @Initializer
  public void build() {
    // The paper's LU cannot pivot across blocks, so it gets a matrix that does not need it.
    sample =
        new Sample(
            schedule == Schedule.PAPER && structure == Structure.GENERAL
                ? Structure.SYMMETRIC
                : structure,
            order);
    matrix =
        Matrices.of(sample.store(Arena.ofAuto()), order, Layout.COLUMN_MAJOR, ElementType.FLOAT64);
    options =
        Options.defaults()
            .withStructure(structure)
            .withSchedule(schedule)
            .withPrecision(precision)
            .withBackend(backend);
    // As LAPACK does, read one triangle of a symmetric matrix.
    options = structure == Structure.GENERAL ? options : options.withTriangle(Triangle.LOWER);
    options = timesBudget == 0 ? options : options.withMaxMemory(8L * order * order / timesBudget);
  }

  @Benchmark
  public double memdet() {
    return sample.checked(Memdet.logDet(matrix, options).logAbsDet(), precision);
  }
}
