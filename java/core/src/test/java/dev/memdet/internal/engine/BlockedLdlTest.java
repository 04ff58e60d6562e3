package dev.memdet.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.memdet.Precision;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.tile.Tile;
import dev.memdet.internal.tile.Workspace;
import dev.memdet.testing.Dense;
import java.util.Arrays;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Tiles that are large enough for panels, of kinds that take each turn of the search for pivots.
 */
class BlockedLdlTest {
  private static final int ORDER = BlockedLdl.LEAF + 201;
  private static final double[][] G = Dense.symmetric(ORDER, 1);

  enum Kind {
    GAUSSIAN,
    /** No candidate is any good, and every partner lies beyond them. */
    SADDLE,
    /** After one pivot of order 1, each panel ends in the middle of a pair. */
    ODD_PAIRS,
    /** Each column leads to the next, so a search goes all the way down. */
    STAIRCASE,
    /** Each column leads to the one before, so a pair's second index is the first in line. */
    ARROW,
    ZERO_ROWS,
    GRADED,
    /** One entry is 1, and the reciprocals of the others overflow. */
    SUBNORMAL;

    /** For i ≥ j. */
    double at(int i, int j, Precision precision) {
      double least = precision == Precision.FLOAT64 ? Double.MIN_VALUE : Float.MIN_VALUE;
      return switch (this) {
        case GAUSSIAN -> G[i][j];
        case SADDLE -> i < 300 ? 0 : G[i][j];
        case ODD_PAIRS -> i == 0 ? 9 : i == j + 1 && j % 2 == 1 ? 5 : i == j ? 0 : G[i][j] / 99;
        case STAIRCASE -> i == j + 1 ? i : 0;
        case ARROW -> i == j ? (i == 1 ? 1 : 0) : i == j + 1 ? ORDER - i : 0;
        case ZERO_ROWS -> i % 9 == 0 && j % 9 == 0 ? G[i][j] : 0;
        case GRADED -> G[i][j] * Math.pow(1e6, (double) (i + j) / ORDER - 1);
        case SUBNORMAL -> i == 0 ? 1 : j == 0 || i - j > 1 ? 0 : 999 * G[i][j] * least;
      };
    }
  }

  @ParameterizedTest
  @EnumSource
  void reconstructsWithBoundedMultipliers(Kind kind) {
    for (Precision precision : Precision.values()) {
      for (int threads = 1; threads <= 2; threads++) {
        check(ORDER, (i, j) -> kind.at(i, j, precision), precision, threads);
      }
    }
  }

  @Test
  void takesAnyOrderAndAnySparsity() {
    Random random = new Random(1);
    for (int trial = 0; trial < 16; trial++) {
      int order = BlockedLdl.LEAF + (trial < 3 ? trial : random.nextInt(200));
      double density = Math.pow(order, -random.nextDouble());
      double[][] a = Dense.of(order, (i, j) -> random.nextDouble() < density ? G[i][j] : 0);
      check(order, (i, j) -> a[i][j], trial % 2 == 0 ? Precision.FLOAT64 : Precision.FLOAT32, 2);
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {Double.NaN, Double.POSITIVE_INFINITY})
  void anEntryThatIsNotFiniteEndsTheSearchAndShowsInD(double bad) {
    try (Workspace workspace = new Workspace(Long.MAX_VALUE)) {
      Tile a = tile(workspace, ORDER, (i, j) -> j == 3 && i > 3 ? bad : G[i][j], Precision.FLOAT64);
      new CpuEngine(Meter.unobserved()).ldl(a, new double[ORDER]);
      assertThat(Arrays.stream(a.diagonal())).anyMatch(entry -> !Double.isFinite(entry));
    }
  }

  private static void check(int n, Dense.Entry lower, Precision precision, int threads) {
    try (Workspace workspace = new Workspace(Long.MAX_VALUE);
        Team team = new Team(Optional.of(threads))) {
      Tile tile = tile(workspace, n, lower, precision);
      double[][] a = Dense.of(n, (i, j) -> tile.get(Math.max(i, j), Math.min(i, j)));
      double[] e = new double[n];
      Meter meter = Meter.unobserved();
      int[] p = permutation(ThreadedEngine.on(team, meter).ldl(tile, e));

      double[][] l = Dense.of(n, (i, j) -> i > j ? tile.get(i, j) : i == j ? 1 : 0);
      double[][] ld =
          Dense.of(
              n,
              (i, j) ->
                  l[i][j] * tile.get(j, j)
                      + (j > 0 ? l[i][j - 1] * e[j - 1] : 0)
                      + (j + 1 < n ? l[i][j + 1] * e[j] : 0));
      double[][] x = Dense.gaussian(n, 3, 2);
      double residual =
          Dense.distance(
              Dense.product(ld, Dense.product(Dense.transpose(l), x)),
              Dense.product(Dense.of(n, (i, j) -> a[p[i]][p[j]]), x));
      assertThat(residual / (n * Dense.norm(a) * precision.roundoff())).isNotNaN().isLessThan(30);
      assertThat(
              Arrays.stream(l).flatMapToDouble(Arrays::stream).map(Math::abs).max().orElseThrow())
          .isNotNaN()
          .isLessThan(2.8);
      assertThat(IntStream.range(1, n)).noneMatch(i -> e[i - 1] != 0 && e[i] != 0);
      assertThat((double) meter.flops()).isCloseTo(Math.pow(n, 3) / 3, within(9.0));
    }
  }

  /** A view inside a larger tile, with NaN wherever nothing may be read. */
  private static Tile tile(Workspace workspace, int n, Dense.Entry lower, Precision precision) {
    Tile outer = workspace.tile(n + 2, n + 2, precision);
    for (int j = -1; j <= n; j++) {
      for (int i = -1; i <= n; i++) {
        outer.set(i + 1, j + 1, j >= 0 && i >= j && i < n ? lower.at(i, j) : Double.NaN);
      }
    }
    return outer.view(1, 1, n, n);
  }

  private static int[] permutation(int[] swaps) {
    int[] rows = IntStream.range(0, swaps.length).toArray();
    for (int i = 0; i < swaps.length; i++) {
      int row = rows[i];
      rows[i] = rows[swaps[i]];
      rows[swaps[i]] = row;
    }
    return rows;
  }
}
