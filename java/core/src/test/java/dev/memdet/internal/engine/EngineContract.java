package dev.memdet.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memdet.Layout;
import dev.memdet.Precision;
import dev.memdet.internal.blas.Op;
import dev.memdet.internal.blas.Solve;
import dev.memdet.internal.tile.Entries;
import dev.memdet.internal.tile.Tile;
import dev.memdet.internal.tile.Workspace;
import dev.memdet.testing.Dense;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What every engine must do, judged as LAPACK's tests judge: by a scale-free residual below 30. */
abstract class EngineContract {
  private static final int[] ORDERS = {1, 2, 3, 17, 33, 150};

  private final Workspace workspace = new Workspace(Long.MAX_VALUE);

  abstract Engine engine();

  @AfterEach
  void release() {
    workspace.close();
  }

  @ParameterizedTest
  @EnumSource
  void multiplies(Precision precision) {
    for (Op opA : Op.values()) {
      for (Op opB : Op.values()) {
        double[][] a = Dense.gaussian(13, 1700, 1);
        double[][] b = Dense.gaussian(1700, 7, 2);
        Tile c = tile(new double[13][7], precision);
        engine()
            .gemm(
                1,
                tile(opA == Op.PLAIN ? a : Dense.transpose(a), precision),
                opA,
                tile(opB == Op.PLAIN ? b : Dense.transpose(b), precision),
                opB,
                c);
        assertClose(array(c), Dense.product(a, b), precision);
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void addsAGramMatrixToTheLowerTriangleOnly(Precision precision) {
    double[][] a = Dense.gaussian(40, 9, 3);
    double[][] gram = Dense.gram(a);
    Tile c = tile(Dense.of(40, (_, _) -> 1), precision);
    engine().syrk(-1, tile(a, precision), c);
    assertClose(array(c), Dense.of(40, (i, j) -> i < j ? 1 : 1 - gram[i][j]), precision);
  }

  @ParameterizedTest
  @EnumSource
  void subtractsWithThePanelsSigns(Precision precision) {
    int n = 170;
    int depth = 150;
    double[][] a = Dense.gaussian(n, depth, 1);
    double[][] b = Dense.gaussian(n, depth, 2);
    for (int positives : new int[] {0, 37, depth}) {
      double[][] negated = Dense.of(n, depth, (i, k) -> k < positives ? -a[i][k] : a[i][k]);
      SignedPanel left = new SignedPanel(tile(a, precision), positives);
      Tile c = tile(new double[n][n], precision);
      engine().subtractSigned(left, new SignedPanel(tile(b, precision), positives), c);
      assertClose(array(c), Dense.product(negated, Dense.transpose(b)), precision);

      Tile lower = tile(new double[n][n], precision);
      engine().subtractSignedGram(left, lower);
      double[][] gram = Dense.product(negated, Dense.transpose(a));
      assertClose(array(lower), Dense.of(n, (i, j) -> i < j ? 0 : gram[i][j]), precision);
    }
  }

  @ParameterizedTest
  @EnumSource
  void solves(Precision precision) {
    for (Solve kind : Solve.values()) {
      for (int n : ORDERS) {
        double[][] full = Dense.definite(n, n);
        double[][] t = triangle(full, kind.lower, kind.unit);
        double[][] operator = kind.transposed ? Dense.transpose(t) : t;
        double[][] b = kind.left ? Dense.gaussian(n, 45, 4) : Dense.gaussian(45, n, 4);
        Tile x = tile(b, precision);
        engine().solve(kind, tile(full, precision), x);
        assertClose(
            kind.left ? Dense.product(operator, array(x)) : Dense.product(array(x), operator),
            b,
            precision);
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void choleskyReconstructsOrNamesThePivot(Precision precision) {
    for (int n : ORDERS) {
      double[][] a = Dense.definite(n, n);
      Tile factored = tile(a, precision);
      assertThat(engine().cholesky(factored)).isEqualTo(n);
      assertClose(Dense.gram(triangle(array(factored), true, false)), a, precision);
      for (double bad : new double[] {-1, Double.NaN}) {
        a[2 * n / 3][2 * n / 3] = bad;
        assertThat(engine().cholesky(tile(a, precision))).isEqualTo(2 * n / 3);
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void ldlReconstructs(Precision precision) {
    for (int n : ORDERS) {
      double[][] a = Dense.symmetric(n, n);
      Tile factored = tile(a, precision);
      double[] e = new double[n];
      int[] p = permutation(n, engine().ldl(factored, e));
      double[][] f = array(factored);
      double[][] l = triangle(f, true, true);
      double[][] d =
          Dense.of(n, (i, j) -> i == j ? f[i][i] : Math.abs(i - j) == 1 ? e[Math.min(i, j)] : 0);
      assertClose(
          Dense.product(Dense.product(l, d), Dense.transpose(l)),
          Dense.of(n, (i, j) -> a[p[i]][p[j]]),
          precision);
    }
  }

  @ParameterizedTest
  @EnumSource
  void luReconstructsWithBoundedMultipliers(Precision precision) {
    for (int n : ORDERS) {
      double[][] a = Dense.gaussian(n + 20, n, n);
      Tile factored = tile(a, precision);
      int[] p = permutation(n + 20, engine().lu(factored));
      double[][] f = array(factored);
      double[][] l = triangle(f, true, true);
      assertThat(Arrays.stream(l).flatMapToDouble(Arrays::stream))
          .allMatch(entry -> Math.abs(entry) <= 1);
      assertClose(
          Dense.product(l, triangle(Arrays.copyOf(f, n), false, false)),
          Dense.of(n + 20, n, (i, j) -> a[p[i]][j]),
          precision);
    }
  }

  @ParameterizedTest
  @EnumSource
  void rearranges(Precision precision) {
    Tile a = tile(new double[][] {{1, 2, 3}, {4, 5, 6}, {7, 8, 9}}, precision);
    engine().swapRows(a, new int[] {2, 2});
    engine().swapColumns(a, new int[] {1});
    engine().scaleColumns(a, new double[] {1, 2, -1});
    engine().rotateColumns(a.columns(1, 3), 0, 1);
    assertThat(array(a)).isDeepEqualTo(new double[][] {{8, 9, 14}, {2, 3, 2}, {5, 6, 8}});
  }

  /** A view inside a larger tile, so that strides are exercised. */
  Tile tile(double[][] a, Precision precision) {
    Tile tile =
        workspace.tile(a.length + 3, a[0].length + 1, precision).view(2, 1, a.length, a[0].length);
    Entries.store(
        Arrays.stream(a).flatMapToDouble(Arrays::stream).toArray(), Layout.ROW_MAJOR, tile);
    return tile;
  }

  double[][] array(Tile tile) {
    return Dense.of(tile.rows(), tile.columns(), tile::get);
  }

  private static double[][] triangle(double[][] a, boolean lower, boolean unit) {
    return Dense.of(
        a.length,
        a[0].length,
        (i, j) -> i == j ? (unit ? 1 : a[i][j]) : (i > j) == lower ? a[i][j] : 0);
  }

  private static int[] permutation(int n, int[] swaps) {
    List<Integer> rows = new ArrayList<>(IntStream.range(0, n).boxed().toList());
    IntStream.range(0, swaps.length).forEach(i -> Collections.swap(rows, i, swaps[i]));
    return rows.stream().mapToInt(Integer::intValue).toArray();
  }

  private static void assertClose(double[][] actual, double[][] expected, Precision precision) {
    double residual =
        Dense.distance(actual, expected)
            / (expected.length * Dense.norm(expected) * precision.roundoff());
    assertThat(residual).isNotNaN().isLessThan(30);
  }
}
