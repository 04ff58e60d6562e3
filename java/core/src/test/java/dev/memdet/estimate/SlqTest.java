package dev.memdet.estimate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.memdet.Kernels;
import dev.memdet.Matrices;
import dev.memdet.MatrixSource;
import dev.memdet.Memdet;
import dev.memdet.MemdetException;
import dev.memdet.Options;
import dev.memdet.Triangle;
import dev.memdet.Warning;
import dev.memdet.testing.Dense;
import dev.memdet.testing.Expect;
import dev.memdet.testing.Formula;
import dev.memdet.testing.Reference;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SlqTest {
  private static final double[][] A = Dense.definite(150, 1);
  private static final double VALUE = Reference.of(A).logAbs();

  @ParameterizedTest
  @ValueSource(doubles = {1, 2e-6, 1e200})
  void aMultipleOfTheIdentityIsExact(double value) {
    SlqEstimate estimate =
        Slq.defaults().estimate(Formula.of(100, (i, j) -> i == j ? value : 0), Options.defaults());
    assertThat(estimate.logAbsDet()).isCloseTo(100 * Math.log(value), within(1e-10));
    assertThat(estimate.warnings()).isEmpty();
    assertThat(estimate.flops()).isEqualTo(2.0 * 100 * 100 * 20);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 5, -1})
  void aDiagonalMatrixIsExactOnceTheDegreeCoversItsSpectrum(int reorthogonalization) {
    Estimate estimate =
        Slq.defaults()
            .withReorthogonalization(reorthogonalization)
            .estimate(Formula.of(70, (i, j) -> i == j ? 1 + i % 7 : 0), Options.defaults());
    assertThat(estimate.logAbsDet()).isCloseTo(10 * Math.log(5040), within(1e-10));
  }

  @Test
  void theIntervalCoversAtAboutItsLevel() {
    long covered =
        LongStream.range(0, 100)
            .mapToObj(seed ->
                Slq.defaults()
                    .withSeed(seed)
                    .withDegree(16)
                    .withMaxSamples(8)
                    .estimate(Matrices.of(A), Options.defaults())
                    .interval()
                    .orElseThrow())
            .filter(interval -> interval.low() < VALUE && VALUE < interval.high())
            .count();
    assertThat(covered).isBetween(88L, 99L);
  }

  @Test
  void theBudgetAndTheTriangleChangeNothing() {
    Slq slq = Slq.defaults().withMaxSamples(6).withReorthogonalization(-1);
    double expected = slq.estimate(Matrices.of(A), Options.defaults()).logAbsDet();
    MatrixSource upper = Formula.of(150, (i, j) -> i <= j ? A[i][j] : Double.NaN);
    for (long budget : new long[] {60_000, 300_000, 400_000}) {
      assertThat(
              slq.estimate(
                      upper, Options.defaults().withTriangle(Triangle.UPPER).withMaxMemory(budget))
                  .logAbsDet())
          .isCloseTo(expected, within(1e-9));
    }
    Expect.failure(
        MemdetException.Kind.RESOURCE,
        () -> slq.estimate(upper, Options.defaults().withMaxMemory(1000)),
        "one probe");
  }

  @Test
  void samplesUntilTheToleranceIsMet() {
    SlqEstimate loose =
        Slq.defaults()
            .withMinSamples(5)
            .withMaxSamples(1000)
            .withTolerance(0.05)
            .estimate(Matrices.of(A), Options.defaults());
    assertThat(loose.reachedTolerance()).isTrue();
    assertThat(loose.samples()).isBetween(6, 999);
    assertThat(loose.interval().orElseThrow().high() - loose.logAbsDet())
        .isLessThanOrEqualTo(0.05 * -loose.logAbsDet());
    assertThat(
            Slq.defaults()
                .withTolerance(1e-6)
                .estimate(Matrices.of(A), Options.defaults())
                .warnings())
        .singleElement()
        .asString()
        .contains("Slq.withMaxSamples");
  }

  @Test
  void saysWhenTheQuadratureHasNotConverged() {
    MatrixSource kernel = Kernels.matern(Dense.gaussian(300, 2, 2), 1.5, 2);
    SlqEstimate estimate = Slq.defaults().withMaxSamples(20).estimate(kernel, Options.defaults());
    assertThat(estimate.interval().orElseThrow().low())
        .isGreaterThan(Memdet.logDet(kernel).logAbsDet());
    assertThat(estimate.warnings())
        .singleElement()
        .asString()
        .contains("NOT_CONVERGED", "Slq.withDegree");
  }

  @Test
  void doesNotPassOverAMatrixThatIsNotPositiveDefinite() {
    assertThat(
            Slq.defaults()
                .estimate(Matrices.of(Dense.symmetric(40, 3)), Options.defaults())
                .warnings())
        .extracting(Warning::kind)
        .contains(Warning.Kind.ASSUMPTION_FAILS);
    Expect.failure(
        MemdetException.Kind.INPUT,
        () -> Slq.defaults().estimate(Matrices.of(Dense.gaussian(40, 40, 3)), Options.defaults()),
        "symmetric");
  }
}
