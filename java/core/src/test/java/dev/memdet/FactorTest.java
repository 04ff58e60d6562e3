package dev.memdet;

import static dev.memdet.MemdetException.Kind.INPUT;
import static dev.memdet.MemdetException.Kind.NUMERICAL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.memdet.testing.Dense;
import dev.memdet.testing.Expect;
import dev.memdet.testing.Formula;
import dev.memdet.testing.Runs;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class FactorTest {
  @TempDir Path directory;

  @ParameterizedTest
  @EnumSource
  void solvesWithAScaleFreeResidualBelowThirty(Runs run) {
    double[][] a = run.entries();
    int m = a.length;
    double[][] b = Dense.of(17, m, (k, i) -> Math.sin(i * (k + 1.0)) * Dense.norm(a));
    Memdet.logDet(Matrices.of(a), run.options().withCheckpoint(directory));
    // The run's own budget has no room for all the right-hand sides at once.
    try (Factor factor = Memdet.openFactor(directory, run.options())) {
      double[][] x = factor.solve(b);
      double residual =
          Dense.distance(Dense.product(x, Dense.transpose(a)), b)
              / Dense.norm(a)
              / Dense.norm(x)
              / (m * run.options().precision().roundoff());
      assertThat(residual).isNotNaN().isLessThan(30);
      assertThat(factor.verify(Matrices.of(a)).passed()).isTrue();
    }
  }

  /** For K = I + 1·1ᵀ, K⁻¹ = I − 1·1ᵀ/(m + 1). */
  @Test
  void theLikelihoodMatchesItsClosedFormAndScratchIsNameless() {
    int m = 900;
    double[] y = Dense.gaussian(1, m, 1)[0];
    double form = Dense.dot(y, y) - Math.pow(Arrays.stream(y).sum(), 2) / (m + 1);
    MatrixSource upperOnes = Formula.of(m, (i, j) -> i <= j ? 0.5 : Double.NaN);
    double[] halves = DoubleStream.generate(() -> 0.5).limit(m).toArray();
    Options options =
        Options.defaults()
            .withTriangle(Triangle.UPPER)
            .withScale(2)
            .withShift(0.5)
            .withDiagonalShift(halves)
            .withMaxMemory(2_000_000)
            .withScratchDirectory(directory);
    try (Factor factor = Memdet.factor(upperOnes, options)) {
      assertThat(factor.quadraticForm(y)).isCloseTo(form, within(1e-9));
      assertThat(factor.logMarginalLikelihood(y))
          .isCloseTo(-(form + Math.log(m + 1) + m * Math.log(2 * Math.PI)) / 2, within(1e-9));
      assertThat(
              factor.residuals(
                  upperOnes,
                  new double[][] {y, y},
                  new double[][] {factor.solve(y), new double[m]}))
          .containsExactly(new double[] {0, 1}, within(1e-12));
      assertThat(factor.verify(upperOnes).condition())
          .isCloseTo(Math.sqrt((m * m + 3.0 * m) * (m - 1)), withinPercentage(5));
      assertThat(directory).isEmptyDirectory();
    }
  }

  @Test
  void verificationNoticesOneChangedEntry() {
    double[][] a = Dense.gaussian(50, 50, 2);
    try (Factor factor = Memdet.factor(Matrices.of(a), Options.defaults())) {
      a[7][9] += 1e-6;
      assertThat(factor.verify(Matrices.of(a)).passed()).isFalse();
    }
  }

  @Test
  void refusesWhatItCannotAnswer() {
    Factor indefinite =
        Memdet.factor(Matrices.of(new double[][] {{0, 2}, {2, 0}}), Options.defaults());
    try (indefinite;
        Factor singular = Memdet.factor(Matrices.of(new double[2][2]), Options.defaults());
        Factor empty = Memdet.factor(Matrices.of(new double[0][0]), Options.defaults())) {
      assertThat(indefinite.solve(new double[] {2, 4}))
          .containsExactly(new double[] {2, 1}, within(1e-15));
      assertThat(empty.logMarginalLikelihood(new double[0])).isCloseTo(0, within(0.0));
      Expect.failure(
          NUMERICAL, () -> indefinite.logMarginalLikelihood(new double[2]), "positive definite");
      Expect.failure(NUMERICAL, () -> singular.solve(new double[2]), "singular");
      Expect.failure(INPUT, () -> indefinite.solve(new double[3]), "3 entries");
      Expect.failure(INPUT, () -> indefinite.solve(new double[] {1, Double.NaN}), "row 1");
    }
    Expect.failure(INPUT, () -> indefinite.solve(new double[2]), "closed");
  }
}
