package dev.memdet.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.memdet.Layout;
import dev.memdet.Precision;
import dev.memdet.internal.blas.BlasLibrary;
import dev.memdet.internal.blas.Solve;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.tile.Entries;
import dev.memdet.internal.tile.Tile;
import dev.memdet.internal.tile.Workspace;
import dev.memdet.testing.Dense;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/**
 * Solves whose entries are small integers and whose diagonal is powers of two, so they are exact.
 */
class PackedSolvesTest {
  private static final List<Solve> KINDS =
      List.of(
          Solve.UNIT_LOWER_LEFT, Solve.LOWER_TRANSPOSED_RIGHT, Solve.UNIT_LOWER_TRANSPOSED_RIGHT);

  /**
   * The triangle's order and the number of vectors, with each remainder that the kernels cut off.
   */
  private static final int[][] SHAPES = {
    {96, 400}, {97, 203}, {46, 1002}, {103, 65}, {3, 60_000}, {768, 67}, {801, 70}
  };

  @Test
  void areExactAtEveryShape() {
    assumeTrue(BlasLibrary.get().microkernel(Precision.FLOAT32).isPresent());
    checkAll();
  }

  static void checkAll() {
    try (Team team = new Team(Optional.empty())) {
      for (Solve kind : KINDS) {
        for (int[] shape : SHAPES) {
          // Whatever the kernels read of this and did not write would spoil the result.
          team.reserve(8 << 20);
          team.memory().fill((byte) -1);
          check(ThreadedEngine.on(team, Meter.unobserved()), kind, shape[0], shape[1]);
        }
      }
    }
  }

  private static void check(Engine engine, Solve kind, int n, int vectors) {
    double[][] l =
        Dense.of(
            n,
            (i, k) ->
                i == k ? (kind.unit ? 1 : 1 << (i % 3)) : i < k ? 0 : (i + 2 * k + i / 5) % 5 - 2);
    double[][] x = Dense.of(n, vectors, (i, v) -> (3 * i + v + v / 7) % 7 - 3);
    double[][] b = Dense.product(l, x);
    try (Workspace workspace = new Workspace(Long.MAX_VALUE)) {
      Tile triangle =
          tile(
              workspace,
              Dense.of(n, (i, k) -> i < k || (i == k && kind.unit) ? Double.NaN : l[i][k]));
      Tile solved = tile(workspace, kind.left ? b : Dense.transpose(b));
      engine.solve(kind, triangle, solved);
      double[][] actual =
          Dense.of(n, vectors, (i, v) -> kind.left ? solved.get(i, v) : solved.get(v, i));
      assertThat(Dense.distance(actual, x)).as("%s of %d by %d", kind, n, vectors).isZero();
    }
  }

  private static Tile tile(Workspace workspace, double[][] a) {
    Tile tile = workspace.tile(a.length + 1, a[0].length, Precision.FLOAT32).rows(1, a.length + 1);
    Entries.store(
        Arrays.stream(a).flatMapToDouble(Arrays::stream).toArray(), Layout.ROW_MAJOR, tile);
    return tile;
  }
}
