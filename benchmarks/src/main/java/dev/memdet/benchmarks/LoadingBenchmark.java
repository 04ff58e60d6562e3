package dev.memdet.benchmarks;

import dev.memdet.ElementType;
import dev.memdet.Layout;
import dev.memdet.Matrices;
import dev.memdet.Options;
import dev.memdet.Precision;
import dev.memdet.Structure;
import dev.memdet.formats.MatrixFile;
import dev.memdet.formats.MatrixFiles;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.input.Loader;
import dev.memdet.internal.input.Operand;
import dev.memdet.internal.tile.Tile;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;

/** Loading one tile from a cached file: reading, converting, transposing and measuring it. */
public class LoadingBenchmark extends Timed {
  @Param({"4000"})
  public int order;

  @Param({"FLOAT64", "FLOAT32", "FLOAT16"})
  public ElementType stored = ElementType.FLOAT64;

  @Param({"COLUMN_MAJOR", "ROW_MAJOR"})
  public Layout layout = Layout.COLUMN_MAJOR;

  @Param({"FLOAT64", "FLOAT32"})
  public Precision precision = Precision.FLOAT64;

  private MatrixFile file;
  private final Team team = new Team(Optional.empty());
  private Loader loader;
  private Tile tile;
  private double corner;

  @Setup
  @Initializer
  public void build() throws IOException {
    MemorySegment entries = new Sample(Structure.POSITIVE_DEFINITE, order).store(Arena.ofAuto());
    corner = entries.getAtIndex(ValueLayout.JAVA_DOUBLE, order - 1);
    Path path = Files.createTempFile("memdet-benchmark", ".npy");
    MatrixFiles.write(path, Matrices.of(entries, order, layout, ElementType.FLOAT64), stored);
    file = MatrixFiles.open(path);
    Files.delete(path);
    Meter meter = Meter.unobserved();
    loader =
        new Loader(new Operand(file, Options.defaults(), meter), Options.defaults(), team, meter);
    tile = Tile.dense(Arena.ofAuto().allocate(8L * order * order, 64), order, order, precision);
  }

  @Benchmark
  public double load() {
    tile.set(order - 1, 0, 0);
    loader.load(Range.upTo(order), Range.upTo(order), tile);
    if (Math.abs(tile.get(order - 1, 0) / corner - 1) > 0.01) {
      throw new AssertionError("loaded " + tile.get(order - 1, 0) + ", not " + corner);
    }
    return corner;
  }

  @TearDown
  public void close() {
    team.close();
    file.close();
  }
}
