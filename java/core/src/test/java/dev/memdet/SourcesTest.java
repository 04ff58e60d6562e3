package dev.memdet;

import static dev.memdet.MemdetException.Kind.INPUT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.memdet.testing.Dense;
import dev.memdet.testing.Expect;
import dev.memdet.testing.Formula;
import dev.memdet.testing.SourceContract;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** One contract for every built-in source, and what Memdet makes of any source. */
class SourcesTest {
  private static final int N = 9;
  private static final double[][] A = Dense.of(N, (i, j) -> (7 * i + 3 * j * j + i * j) % 11);

  static Stream<MatrixSource> sources() {
    double[] byRows = Arrays.stream(A).flatMapToDouble(Arrays::stream).toArray();
    float[] byColumns = new float[N * N];
    IntStream.range(0, N * N).forEach(k -> byColumns[k] = (float) A[k % N][k / N]);
    MemorySegment integers =
        Arena.ofAuto()
            .allocateFrom(
                ValueLayout.JAVA_INT, Arrays.stream(byRows).mapToInt(x -> (int) x).toArray());
    return Stream.of(
        Matrices.of(A),
        Matrices.of(Dense.toFloats(A)),
        Matrices.of(byRows, N, Layout.ROW_MAJOR),
        Matrices.of(byColumns, N, Layout.COLUMN_MAJOR),
        Matrices.of(integers, N, Layout.ROW_MAJOR, ElementType.INT32));
  }

  @ParameterizedTest
  @MethodSource("sources")
  void readsEveryRectangle(MatrixSource source) {
    SourceContract.check(source, A, 0);
  }

  @Test
  void readsAConfinedSegmentOnItsOwnThread() {
    int m = 1200;
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment entries = arena.allocate(ValueLayout.JAVA_DOUBLE, (long) m * m);
      IntStream.range(0, m)
          .forEach(i -> entries.setAtIndex(ValueLayout.JAVA_DOUBLE, i * (m + 1L), 2));
      LogDet result = Memdet.logDet(Matrices.of(entries, m, Layout.ROW_MAJOR, ElementType.FLOAT64));
      assertThat(result.logAbsDet()).isCloseTo(m * Math.log(2), within(1e-10));
    }
  }

  @Test
  void refusesWhatIsNotSquare() {
    Expect.failure(INPUT, () -> Matrices.of(new double[][] {{1, 2}, {3}}), "row 1 has 1");
    Expect.failure(INPUT, () -> Matrices.of(new double[5], 2, Layout.ROW_MAJOR), "order 2");
    Expect.failure(
        INPUT,
        () -> Memdet.logDet(Matrices.of(A), Options.defaults().withDiagonalShift(new double[2])),
        "2 entries");
  }

  @Test
  void refusesInvalidOptions() {
    Expect.failure(INPUT, () -> Options.defaults().withBlocks(0), "blocks");
    Expect.failure(INPUT, () -> Options.defaults().withMaxMemory(-1), "budget");
    Expect.failure(INPUT, () -> Options.defaults().withShift(Double.NaN), "shift");
    Expect.failure(
        INPUT,
        () -> Memdet.logDet(Matrices.of(A), Options.defaults().withScale(1e308)),
        "overflows");
  }

  @ParameterizedTest
  @EnumSource
  void findsOneAsymmetricEntryAnywhere(Layout layout) {
    double[][] d = Dense.definite(50, 1);
    Random random = new Random(1);
    for (int trial = 0; trial < 40; trial++) {
      int row = random.nextInt(50);
      int column = (row + 1 + random.nextInt(49)) % 50;
      MatrixSource matrix =
          new Formula(
              50,
              (i, j) -> d[i][j] + (i == row && j == column ? 1e-11 : 0),
              layout,
              ElementType.FLOAT64);
      Options options = Options.defaults().withBlocks(1 + trial % 4);
      assertThat(Memdet.logDet(matrix, options).factorization()).isEqualTo(Factorization.LU);
      Expect.failure(
          INPUT,
          () -> Memdet.logDet(matrix, options.withStructure(Structure.SYMMETRIC)),
          "not symmetric",
          "row " + row + ", column " + column);
    }
  }

  @Test
  void allowsAsymmetryOfOneUnitInTheStoredType() {
    float[][] a = Dense.toFloats(Dense.definite(50, 2));
    a[40][3] = Math.nextUp(a[40][3]);
    assertThat(Memdet.logDet(Matrices.of(a)).factorization()).isEqualTo(Factorization.CHOLESKY);
    assertThat(Memdet.logDet(Formula.of(50, (i, j) -> a[i][j])).factorization())
        .isEqualTo(Factorization.LU);
  }
}
