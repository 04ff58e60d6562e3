package dev.memdet.formats;

import static dev.memdet.MemdetException.Kind.INPUT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.memdet.testing.Dense;
import dev.memdet.testing.Expect;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Matrix Market and delimited text. */
class TextTest {
  private static final double[][] A = Fixtures.general(7);
  private static final ReadOptions DEFAULTS = ReadOptions.defaults();

  @TempDir Path directory;

  static List<Path> delimited() throws IOException {
    return Fixtures.in("text");
  }

  @ParameterizedTest
  @MethodSource("delimited")
  void readsWhatNumpyAndPandasWrite(Path file) {
    Fixtures.assertHolds(file, DEFAULTS, Dense.of(7, (i, j) -> A[i][j] / 4));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1.5,2\n-3,4000",
        "Kernel of run 7\n\n1.5, 2\n\n-3, 4e3\n\n",
        "sep=;\n1,5;2;\n-3;4.000;\n;;\n",
        "% MATLAB\n   1.5000000e+00   2.0\n  -3   0.4D+04\n",
        "1,5 2\n−3 4000",
        "Title,,\n,,\n,a,b\nx,1.5,2\ny,-3,\"4,000.0\"\n",
        "\"\",\"V1\",\"V2\"\n\"1\",1.5,2\n\"2\",-3,4000\n",
        "V1 V2\n1 1.5 2\n2 -3 4000\n",
        "1.5|2 # first\n-3|+4000."
      })
  void readsWhatPeopleAndSpreadsheetsWrite(String text) throws IOException {
    Fixtures.assertHolds(write(text), DEFAULTS, new double[][] {{1.5, 2}, {-3, 4000}});
  }

  @Test
  void aFirstRowThatCountsIsDataIfTheMatrixIsSquareWithIt() throws IOException {
    Fixtures.assertHolds(write("0,1\n1,0\n"), DEFAULTS, new double[][] {{0, 1}, {1, 0}});
  }

  @Test
  void missingEntriesAreNotNumbers() throws IOException {
    assertThat(Fixtures.read(write("1,NA,\n2,3,nan\n4,-Inf,6\n"), DEFAULTS))
        .containsExactly(
            1, Double.NaN, Double.NaN, 2, 3, Double.NaN, 4, Double.NEGATIVE_INFINITY, 6);
  }

  @Test
  void namesTheFlagThatSettlesAnAmbiguity() throws IOException {
    Fixtures.assertRefused(write("1,234;2\n3;4"), "1,234", "ReadOptions.withDecimal");
    Fixtures.assertHolds(
        write("1,234;2\n3;4"), DEFAULTS.withDecimal('.'), new double[][] {{1234, 2}, {3, 4}});
    Fixtures.assertHolds(
        write("1,234;2\n3;4"), DEFAULTS.withDecimal(','), new double[][] {{1.234, 2}, {3, 4}});

    Expect.failure(INPUT, () -> points("0,1\n0.5,2.5\n", DEFAULTS), "ReadOptions.withHeader");
    assertThat(points("0,1\n0.5,2.5\n", DEFAULTS.withHeader(true)))
        .isDeepEqualTo(new double[][] {{0.5, 2.5}});
    assertThat(points("0,1\n0.5,2.5\n", DEFAULTS.withHeader(false))).hasNumberOfRows(2);

    Expect.failure(
        INPUT, () -> points("id,x\n1,0.5\n2,0.7\n3,0.1\n", DEFAULTS), "ReadOptions.withRowLabels");
    assertThat(points("id,x\n1,0.5\n2,0.7\n3,0.1\n", DEFAULTS.withRowLabels(true)))
        .isDeepEqualTo(new double[][] {{0.5}, {0.7}, {0.1}});
    Expect.failure(
        INPUT, () -> points("0.5,O.7\n0.1,0.2\n", DEFAULTS), "O.7", "ReadOptions.withHeader");
  }

  @Test
  void readsAColumnUnderItsName() throws IOException {
    Expect.failure(INPUT, () -> points("y\n0,5\n1,05\n", DEFAULTS), "ReadOptions.withDecimal");
    assertThat(points("y\n0,5\n1,05\n", DEFAULTS.withDecimal(',')))
        .isDeepEqualTo(new double[][] {{0.5}, {1.05}});
    assertThat(MatrixFiles.readVector(write("y\n0.5\n7\n"))).containsExactly(0.5, 7);
    assertThat(MatrixFiles.readVector(write(",y\n0,0.5\n1,7\n"))).containsExactly(0.5, 7);
  }

  @Test
  void namesTheLineThatIsWrong() throws IOException {
    Fixtures.assertRefused(write("1,2,3\r\n\r\n4,5\r\n7,8,9\r\n"), "line 3", "2 fields");
    Fixtures.assertRefused(write("1,2\n3,4x\n"), "line 2", "4x");
    Fixtures.assertRefused(write(""), "no rows of numbers");
  }

  @ParameterizedTest
  @CsvSource({"general, 0", "symmetric, 1", "skew-symmetric, -1"})
  void readsWhatScipyWrites(String kind, int sign) {
    for (String form : List.of("array", "coordinate")) {
      Fixtures.assertHolds(
          Fixtures.path("market/" + kind + "." + form + ".mtx"),
          DEFAULTS,
          Dense.of(7, (i, j) -> A[i][j] + sign * A[j][i]));
    }
  }

  @Test
  void readsPatternsAndGzipButNotComplexEntries() {
    Fixtures.assertHolds(
        Fixtures.path("market/pattern.mtx"), DEFAULTS, Dense.of(7, (i, j) -> A[i][j] > 5 ? 1 : 0));
    Fixtures.assertHolds(Fixtures.path("market/general.mtx.gz"), DEFAULTS, A);
    Fixtures.assertRefused(Fixtures.path("market/complex.mtx"), "complex entries");
  }

  @Test
  void addsUpCoordinatesInAnyOrderAcrossPagesAndBlocks() throws IOException {
    double[][] expected = new double[300][300];
    Random random = new Random(1);
    StringBuilder text =
        new StringBuilder("%%MatrixMarket matrix coordinate real symmetric\n300 300 3000\n");
    for (int k = 0; k < 3000; k++) {
      int i = random.nextInt(300);
      int j = random.nextInt(i + 1);
      expected[i][j] += k;
      expected[j][i] = expected[i][j];
      text.append(i + 1).append(' ').append(j + 1).append(' ').append(k).append('\n');
    }
    assertThat(Fixtures.read(write(text.toString()), DEFAULTS))
        .isEqualTo(Arrays.stream(expected).flatMapToDouble(Arrays::stream).toArray());
  }

  @ParameterizedTest
  @CsvSource({
    "'2 2 2|1 1 5', truncated",
    "'2 2 1|3 1 5', line 3",
    "'2 2 1|1 1 5|2 2 5', more entries"
  })
  void refusesCoordinatesThatDoNotMatchTheSizeLine(String body, String words) throws IOException {
    Fixtures.assertRefused(
        write("%%MatrixMarket matrix coordinate real general\n" + body.replace('|', '\n')), words);
  }

  private double[][] points(String text, ReadOptions options) {
    try (TableFile table = MatrixFiles.openTable(write(text), options)) {
      return table.toRows();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Path write(String text) throws IOException {
    return Files.writeString(directory.resolve("matrix.txt"), text);
  }
}
