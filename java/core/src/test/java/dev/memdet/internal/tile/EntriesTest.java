package dev.memdet.internal.tile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memdet.Layout;
import dev.memdet.Precision;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class EntriesTest {
  /** Shapes that are empty, that end within a batch, and whose columns are longer than one. */
  private static final int[][] SHAPES = {{0, 3}, {3, 0}, {1, 1}, {32, 150}, {2100, 3}, {3, 2100}};

  @ParameterizedTest
  @EnumSource
  void aViewIsFilledAndReadInEitherLayout(Precision precision) {
    for (Layout layout : Layout.values()) {
      for (int[] shape : SHAPES) {
        try (Workspace workspace = new Workspace(Long.MAX_VALUE)) {
          Tile whole = workspace.tile(shape[0] + 3, shape[1] + 2, precision);
          Tile view = whole.view(2, 1, shape[0], shape[1]);
          double[] counting = IntStream.range(0, shape[0] * shape[1]).asDoubleStream().toArray();
          Entries.store(counting, layout, view);
          for (int k = 0; k < counting.length; k++) {
            boolean byRows = layout == Layout.ROW_MAJOR;
            int row = byRows ? k / shape[1] : k % shape[0];
            assertThat(view.get(row, byRows ? k % shape[1] : k / shape[0])).isEqualTo(k);
          }
          assertThat(Arrays.stream(Entries.toArray(whole)).sum())
              .isEqualTo(Arrays.stream(counting).sum());
          double[] back = new double[counting.length];
          Entries.load(view, layout, back);
          assertThat(back).isEqualTo(counting);
        }
      }
    }
  }
}
