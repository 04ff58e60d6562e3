package dev.memdet.benchmarks;

import dev.memdet.Kernels;
import dev.memdet.MatrixSource;
import dev.memdet.Region;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** The time that one thread takes for an entry of a kernel of points in the plane. */
@OutputTimeUnit(TimeUnit.NANOSECONDS)
public class KernelBenchmark extends Timed {
  private static final int ROWS = 2048;
  private static final int COLUMNS = 32;

  /** Matérn's ν. Its limit is the RBF kernel. */
  @Param({"0.5", "1.5", "2.5", "Infinity"})
  public double smoothness;

  private final double[] block = new double[ROWS * COLUMNS];
  private MatrixSource kernel;

  @Setup
  @Initializer
  public void build() {
    double[][] points = Sample.unitSquare(ROWS + COLUMNS);
    kernel =
        Double.isInfinite(smoothness)
            ? Kernels.rbf(points, 0.04)
            : Kernels.matern(points, smoothness, 0.04);
  }

  @Benchmark
  @OperationsPerInvocation(ROWS * COLUMNS)
  public double[] entries() throws IOException {
    kernel.read(new Region(COLUMNS, 0, ROWS, COLUMNS), block);
    return block;
  }
}
