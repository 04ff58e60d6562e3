package dev.memdet.internal.solve;

import dev.memdet.Layout;
import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.Precision;
import dev.memdet.Verification;
import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.engine.ThreadedEngine;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.index.Partition;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.input.Loader;
import dev.memdet.internal.run.Planning;
import dev.memdet.internal.tile.Entries;
import dev.memdet.internal.tile.Magnitudes;
import dev.memdet.internal.tile.Tile;
import dev.memdet.internal.tile.Workspace;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The norms of b − A·x for some solutions, and that of A, from one pass over it in float64. */
final class Residuals {
  /** Small enough for the process's fixed overhead. */
  private static final int TILE = 1024;

  private static final int PROBES = 8;

  private final double[][] rightHandSides;
  private final double[][] solutions;
  private final double[] norms;
  private double matrixNorm;

  /** {@code meaning} says which matrix was factored, and {@code options} how to run. */
  Residuals(
      MatrixSource matrix,
      Options meaning,
      Options options,
      double[][] rightHandSides,
      double[][] solutions,
      Meter meter) {
    this.rightHandSides = rightHandSides;
    this.solutions = solutions;
    int count = solutions.length;
    norms = new double[count];
    Partition tiles = Partition.even(matrix.order(), Math.ceilDiv(matrix.order(), TILE));
    try (Workspace workspace = new Workspace(Long.MAX_VALUE);
        Team team = Planning.team(options)) {
      Loader loader = Loader.plain(matrix, meaning, team, meter);
      Engine engine = ThreadedEngine.on(team, meter);
      Tile buffer = workspace.tile(tiles.largest(), tiles.largest(), Precision.FLOAT64);
      Tile x = workspace.tile(tiles.largest(), count, Precision.FLOAT64);
      Tile r = workspace.tile(tiles.largest(), count, Precision.FLOAT64);
      for (int i = 0; i < tiles.count(); i++) {
        Tile rest = gather(rightHandSides, tiles.get(i), r);
        for (int j = 0; j < tiles.count(); j++) {
          Tile tile = buffer.reshaped(tiles.get(i).size(), tiles.get(j).size());
          loader.load(tiles.get(i), tiles.get(j), tile);
          engine.subtractProduct(tile, gather(solutions, tiles.get(j), x), rest);
          matrixNorm = Math.hypot(matrixNorm, Magnitudes.norm(columnNorms(tile)));
        }
        double[] more = columnNorms(rest);
        Arrays.setAll(norms, k -> Math.hypot(norms[k], more[k]));
      }
    }
  }

  /** Right-hand sides for {@link #verification}, whose entries have unit variance. */
  static double[][] probes(int order) {
    Random random = new Random(order);
    return Stream.generate(() -> DoubleStream.generate(random::nextGaussian).limit(order).toArray())
        .limit(PROBES)
        .toArray(double[][]::new);
  }

  /** ‖b − A·x‖/‖b‖ for each. */
  double[] relative() {
    return IntStream.range(0, norms.length)
        .mapToDouble(k -> over(k, Magnitudes.norm(rightHandSides[k])))
        .toArray();
  }

  /**
   * The worst backward error of the probes, and a condition number: ‖A⁻¹·z‖² has the mean ‖A⁻¹‖²_F.
   */
  Verification verification(double allowed) {
    double[] sizes = Arrays.stream(solutions).mapToDouble(Magnitudes::norm).toArray();
    double error =
        IntStream.range(0, sizes.length)
            .mapToDouble(k -> over(k, matrixNorm * sizes[k] + Magnitudes.norm(rightHandSides[k])))
            .reduce(0, Math::max);
    return new Verification(
        error, matrixNorm * Magnitudes.norm(sizes) / Math.sqrt(sizes.length), error <= allowed);
  }

  private double over(int solution, double size) {
    return norms[solution] == 0 ? 0 : norms[solution] / size;
  }

  private static double[] columnNorms(Tile tile) {
    return IntStream.range(0, tile.columns())
        .mapToDouble(j -> Magnitudes.norm(Entries.toArray(tile.columns(j, j + 1))))
        .toArray();
  }

  private static Tile gather(double[][] vectors, Range rows, Tile buffer) {
    for (int k = 0; k < vectors.length; k++) {
      Entries.store(
          Arrays.copyOfRange(vectors[k], rows.start(), rows.end()),
          Layout.COLUMN_MAJOR,
          buffer.view(0, k, rows.size(), 1));
    }
    return buffer.rows(0, rows.size());
  }
}
