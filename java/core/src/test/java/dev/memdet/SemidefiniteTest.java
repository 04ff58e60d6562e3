package dev.memdet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.memdet.testing.Dense;
import dev.memdet.testing.Expect;
import dev.memdet.testing.Formula;
import dev.memdet.testing.Reference;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Pseudo-determinants and jitter, against closed forms. */
class SemidefiniteTest {
  @TempDir Path directory;

  /** By Kirchhoff, a connected Laplacian gives m times its spanning trees, and a cycle has m. */
  @ParameterizedTest
  @ValueSource(longs = {8000, 60_000, 1 << 30})
  void laplaciansOfTwoCycles(long budget) {
    MatrixSource cycles =
        Formula.of(
            180, (i, j) -> i == j ? 2 : i / 90 == j / 90 && Math.abs(i - j) % 88 == 1 ? -1 : 0);
    PseudoLogDet result = Memdet.pseudoLogDet(cycles, Options.defaults().withMaxMemory(budget));
    assertThat(result.rank()).isEqualTo(178);
    assertThat(result.logAbsDet()).isCloseTo(4 * Math.log(90), within(1e-9));
    assertThat(result.warnings()).isEmpty();
  }

  @Test
  void aGramMatrixHasTheEigenvaluesOfTheOtherProduct() {
    Random random = new Random(1);
    for (int trial = 0; trial < 20; trial++) {
      int rows = random.nextInt(2, 150);
      double[][] jacobian =
          Dense.gaussian(rows, random.nextInt(1, Math.max(2, rows * 3 / 4)), trial);
      double[][] gram = Dense.gram(jacobian);
      boolean rounded = trial % 2 == 1;
      PseudoLogDet result =
          Memdet.pseudoLogDet(
              rounded ? Matrices.of(Dense.toFloats(gram)) : Matrices.of(gram),
              Options.defaults().withMaxMemory(trial % 3 == 0 ? 40_000 : 1 << 24));
      assertThat(result.rank()).isEqualTo(jacobian[0].length);
      assertThat(result.logAbsDet())
          .isCloseTo(
              Reference.of(Dense.gram(Dense.transpose(jacobian))).logAbs(),
              within(rounded ? 1e-3 : 1e-10));
      assertThat(result.warnings()).isEmpty();
    }
  }

  @Test
  void theThresholdIsOnEigenvaluesAndNeedsAGap() {
    double[] eigenvalues = {4, 2, 1, 3e-7, 2e-7, 1e-7, 0, 0};
    MatrixSource a = withEigenvalues(eigenvalues);
    assertThat(Memdet.pseudoLogDet(a, Options.defaults()).rank()).isEqualTo(6);
    PseudoLogDet cut = Memdet.pseudoLogDet(a, Options.defaults(), 1e-4);
    assertThat(cut.rank()).isEqualTo(3);
    assertThat(cut.logAbsDet()).isCloseTo(Math.log(8), within(1e-7));
    assertThat(cut.warnings()).isEmpty();
    assertThat(Memdet.pseudoLogDet(a, Options.defaults(), 4e-8).warnings())
        .extracting(Warning::kind)
        .containsExactly(Warning.Kind.UNCLEAR_RANK);
  }

  @Test
  void zeroHasNoEigenvaluesAndAnIndefiniteMatrixIsRefused() {
    assertThat(Memdet.pseudoLogDet(Matrices.of(new double[3][3]), Options.defaults()))
        .extracting(PseudoLogDet::rank, PseudoLogDet::logAbsDet)
        .containsExactly(0, 0.0);
    for (MatrixSource a :
        List.of(Matrices.of(new double[][] {{0, 1}, {1, 0}}), withEigenvalues(3, 2, 1, -1e-6))) {
      Expect.failure(
          MemdetException.Kind.NUMERICAL,
          () -> Memdet.pseudoLogDet(a, Options.defaults()),
          "not positive semidefinite");
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-12, 1e-6, 30})
  void jitterIsWithinTwiceWhatIsNeeded(double needed) {
    MatrixSource a = withEigenvalues(5, 4, 3, 2, 1, 1, 1, -needed);
    Options options =
        Options.defaults().withAutoJitter(true).withBlocks(3).withCheckpoint(directory);
    LogDet result = Memdet.logDet(a, options);
    assertThat(result.jitter()).isBetween(0.99 * needed, 2.02 * needed);
    assertThat(result.logAbsDet())
        .isEqualTo(
            Memdet.logDet(a, Options.defaults().withBlocks(3).withShift(result.jitter()))
                .logAbsDet());
    assertThat(Memdet.logDet(a, options).report().resumedFraction()).isEqualTo(1);
    try (Factor factor = Memdet.openFactor(directory, Options.defaults())) {
      assertThat(factor.logDet().jitter()).isEqualTo(result.jitter());
      assertThat(factor.verify(a).passed()).isTrue();
    }
    assertThat(
            Memdet.logDet(withEigenvalues(2, 1), Options.defaults().withAutoJitter(true)).jitter())
        .isZero();
  }

  /** In the basis of a Hadamard matrix, so their count must be a power of two. */
  private static MatrixSource withEigenvalues(double... values) {
    return Formula.of(
        values.length,
        (i, j) ->
            IntStream.range(0, values.length)
                    .mapToDouble(
                        k -> Integer.bitCount((i ^ j) & k) % 2 == 0 ? values[k] : -values[k])
                    .sum()
                / values.length);
  }
}
