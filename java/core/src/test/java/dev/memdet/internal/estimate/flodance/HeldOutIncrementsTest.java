package dev.memdet.internal.estimate.flodance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.memdet.Matrices;
import dev.memdet.Options;
import dev.memdet.internal.index.Partition;
import dev.memdet.internal.index.Range;
import dev.memdet.testing.Dense;
import dev.memdet.testing.MatrixKind;
import dev.memdet.testing.Reference;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HeldOutIncrementsTest {
  @ParameterizedTest
  @CsvSource({
    "DEFINITE, 1, 1",
    "DEFINITE, 3, 4",
    "QUASIDEFINITE, 2, 3",
    "DEFINITE_NEAR_UNDERFLOW, 2, 2"
  })
  void eachIsWhatItsPointAddsToTheRestOfItsPart(MatrixKind kind, int outputs, int blocks) {
    int points = 35;
    double[][] a = kind.build(points * outputs, 1);
    Options options =
        Options.defaults().withBlocks(blocks).withMaxMemory(blocks > 2 ? 12_000 : 1_000_000);
    List<double[]> levels =
        new HeldOutIncrements(Matrices.of(a), points, outputs, options).levels();

    assertThat(levels).hasSize(4);
    for (int level = 0; level < 4; level++) {
      Partition parts = Partition.even(points, 1 << level);
      for (int point = 0; point < points; point += 2) {
        Range part = parts.get(parts.partOf(point));
        double expected = minor(a, part, -1, outputs) - minor(a, part, point, outputs);
        assertThat(levels.get(level)[point]).isCloseTo(expected, within(1e-8));
      }
    }
  }

  private static double minor(double[][] a, Range points, int without, int outputs) {
    int[] rows =
        IntStream.range(points.start() * outputs, points.end() * outputs)
            .filter(row -> row / outputs != without)
            .toArray();
    return Reference.of(Dense.of(rows.length, (i, j) -> a[rows[i]][rows[j]])).logAbs();
  }
}
