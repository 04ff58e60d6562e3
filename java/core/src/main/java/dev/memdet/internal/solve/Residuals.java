package dev.memdet.internal.solve;

import dev.memdet.Layout;
import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.Precision;
import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.engine.ThreadedEngine;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.index.Partition;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.input.Loader;
import dev.memdet.internal.tile.Entries;
import dev.memdet.internal.tile.Magnitudes;
import dev.memdet.internal.tile.Tile;
import dev.memdet.internal.tile.Workspace;
import java.util.Arrays;
import java.util.stream.IntStream;

/** The norms of b − A·x for some solutions, and that of A, from one pass over it in float64. */
final class Residuals {
  /** Small enough for the process's fixed overhead. */
  private static final int TILE = 1024;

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
    int count = solutions.length;
    norms = new double[count];
    Partition tiles = Partition.even(matrix.order(), Math.ceilDiv(matrix.order(), TILE));
    try (Workspace workspace = new Workspace(Long.MAX_VALUE);
        Team team = new Team(options.threads())) {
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

  double of(int solution) {
    return norms[solution];
  }

  double matrixNorm() {
    return matrixNorm;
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
