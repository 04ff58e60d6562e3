package dev.memdet.internal.tile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memdet.Layout;
import dev.memdet.Precision;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.index.Range;
import java.util.Arrays;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class MagnitudesTest {
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  @Test
  void notANumberCountsAsInfiniteForGood() {
    Magnitudes seen = new Magnitudes(4);
    assertThat(seen.raise(1, new double[] {9, -2, Double.NaN}, 1, 2)).isEqualTo(INFINITY);
    assertThat(seen.raise(0, new double[] {-3, 1, 1, 0}, 0, 4)).isEqualTo(3);
    assertThat(seen.toArray(Range.upTo(4))).containsExactly(3, 2, INFINITY, 0);
    assertThat(seen.get(2)).isEqualTo(INFINITY);
    assertThat(seen.largest()).isEqualTo(INFINITY);
  }

  @ParameterizedTest
  @EnumSource
  void measuresRowsOfSpecialValues(Precision precision) {
    double[] entries = {-0.0, 0, Double.NaN, -1, 1, -INFINITY, 0, -Float.MIN_VALUE, 2, -3};
    try (Workspace workspace = new Workspace(Long.MAX_VALUE)) {
      Tile tile = workspace.tile(5, 2, precision);
      Entries.store(entries, Layout.ROW_MAJOR, tile);
      assertThat(Magnitudes.ofRows(tile, Team.alone()).toArray(Range.upTo(5)))
          .containsExactly(0, INFINITY, INFINITY, Float.MIN_VALUE, 3);
    }
  }

  /** Entry (i, j) is −(2i + j), and there are enough of them to share out. */
  @ParameterizedTest
  @EnumSource
  void measuresRowsColumnsAndTheUpperTriangle(Precision precision) {
    int n = 800;
    try (Workspace workspace = new Workspace(Long.MAX_VALUE);
        Team team = new Team(Optional.empty())) {
      Tile tile = workspace.tile(n, n, precision);
      double[] entries = new double[n * n];
      Arrays.setAll(entries, k -> -(2 * (k % n) + Math.floorDiv(k, n)));
      Entries.store(entries, Layout.COLUMN_MAJOR, tile);
      Magnitudes rows = Magnitudes.ofRows(tile, team);
      Magnitudes columns = Magnitudes.ofColumns(tile, team);
      Magnitudes upper = Magnitudes.ofUpperColumns(tile, team);
      for (int k = 0; k < n; k++) {
        assertThat(new double[] {rows.get(k), columns.get(k), upper.get(k)})
            .containsExactly(2 * k + n - 1, 2 * (n - 1) + k, 3 * k);
      }
    }
  }
}
