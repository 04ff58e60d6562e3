package dev.memdet.benchmarks;

import dev.memdet.ElementType;
import dev.memdet.Kernels;
import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.Triangle;
import dev.memdet.estimate.Slq;
import dev.memdet.formats.MatrixFile;
import dev.memdet.formats.MatrixFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;

/** Four of SLQ's passes with 16 probes, over a matrix that does not fit its budget. */
public class PassBenchmark extends Timed {
  @Param({"FILE", "KERNEL"})
  public String source = "FILE";

  @Param({"8000"})
  public int order;

  private MatrixSource matrix;

  @Setup
  @Initializer
  public void build() throws IOException {
    matrix = Kernels.matern(Sample.unitSquare(order), 1.5, 0.04);
    if (source.equals("FILE")) {
      Path path = Files.createTempFile("memdet-benchmark", ".npy");
      MatrixFiles.write(path, matrix, ElementType.FLOAT64);
      matrix = MatrixFiles.open(path);
      Files.delete(path);
    }
  }

  @Benchmark
  public double passes() {
    Options options =
        Options.defaults().withTriangle(Triangle.LOWER).withShift(1).withMaxMemory(48_000_000);
    return Slq.defaults().withDegree(4).withMaxSamples(16).estimate(matrix, options).logAbsDet();
  }

  @TearDown
  public void close() {
    if (matrix instanceof MatrixFile file) {
      file.close();
    }
  }
}
