package dev.memdet.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.memdet.ElementType;
import dev.memdet.MatrixSource;
import dev.memdet.Region;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Random;

/** What every implementation of {@link MatrixSource} must do. */
public final class SourceContract {
  private SourceContract() {}

  /** Reads the whole matrix and seeded rectangles of it, and nothing may be written past them. */
  public static void check(MatrixSource source, double[][] expected, double tolerance) {
    int m = expected.length;
    assertThat(source.order()).isEqualTo(m);
    Random random = new Random(m);
    for (int trial = 0; trial < 30; trial++) {
      int row = trial == 0 ? 0 : random.nextInt(m);
      int column = trial == 0 ? 0 : random.nextInt(m);
      Region region =
          trial == 0
              ? new Region(0, 0, m, m)
              : new Region(
                  row, column, 1 + random.nextInt(m - row), 1 + random.nextInt(m - column));
      double[] actual = new double[region.rows() * region.columns() + 1];
      Arrays.fill(actual, -77);
      double[] wanted = actual.clone();
      new Formula(m, (i, j) -> expected[i][j], source.layout(), ElementType.FLOAT64)
          .read(region, wanted);
      try {
        source.read(region, actual);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      assertThat(actual).as("%s", region).containsExactly(wanted, within(tolerance));
    }
  }
}
