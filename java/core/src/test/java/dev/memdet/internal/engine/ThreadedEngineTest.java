package dev.memdet.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memdet.Precision;
import dev.memdet.internal.blas.Op;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.tile.Tile;
import dev.memdet.testing.Dense;
import java.util.Arrays;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ThreadedEngineTest extends EngineContract {
  private final Team team = Team.ofExactly(3);

  @Override
  Engine engine() {
    return ThreadedEngine.on(team, Meter.unobserved());
  }

  @Test
  void sharesItsWorkOnAnyMachine() {
    assertThat(engine()).isInstanceOf(ThreadedEngine.class);
  }

  @AfterEach
  void dismiss() {
    team.close();
  }

  /** Shapes that are large enough to be shared, with few rows and with many. */
  @ParameterizedTest
  @CsvSource({"40, 3000", "500, 700"})
  void sharedProductsAreExact(int m, int n) {
    double[][] a = Dense.of(m, 60, (i, k) -> (i + 3 * k) % 7);
    double[][] b = Dense.of(60, n, (k, j) -> (j + k * k) % 5);
    Tile c = tile(new double[m][n], Precision.FLOAT64);
    engine().gemm(1, tile(a, Precision.FLOAT64), Op.PLAIN, tile(b, Precision.FLOAT64), Op.PLAIN, c);
    assertThat(Dense.distance(array(c), Dense.product(a, b))).isZero();

    double[][] few = Arrays.copyOf(a, Math.min(m, 700));
    double[][] gram = Dense.gram(few);
    Tile lower = tile(new double[few.length][few.length], Precision.FLOAT64);
    engine().syrk(1, tile(few, Precision.FLOAT64), lower);
    assertThat(
            Dense.distance(array(lower), Dense.of(few.length, (i, j) -> i >= j ? gram[i][j] : 0)))
        .isZero();
  }
}
