package dev.memdet.internal.estimate.slq;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.assertj.core.api.Assertions.within;

import dev.memdet.ElementType;
import dev.memdet.Kernels;
import dev.memdet.Layout;
import dev.memdet.LinearOperator;
import dev.memdet.Matrices;
import dev.memdet.MatrixSource;
import dev.memdet.Memdet;
import dev.memdet.MemdetException;
import dev.memdet.Options;
import dev.memdet.Remedy;
import dev.memdet.Triangle;
import dev.memdet.estimate.Approximations;
import dev.memdet.estimate.BoundedEstimate;
import dev.memdet.estimate.Estimate;
import dev.memdet.estimate.Interval;
import dev.memdet.estimate.Slq;
import dev.memdet.estimate.SlqEstimate;
import dev.memdet.estimate.Within;
import dev.memdet.testing.Dense;
import dev.memdet.testing.Expect;
import dev.memdet.testing.Formula;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class LadderTest {
  private static final int ORDER = 2000;

  /** Costs under which estimating always pays, with a float32 factor that does or does not. */
  private static final Optional<Costs> SLOW_EXACT = Optional.of(new Costs(1e9, 1e9, 0, 0));

  private static final Optional<Costs> CHEAP_FLOAT32 = Optional.of(new Costs(1e9, 0, 0, 0));
  private static final Options NUGGET = Options.defaults().withShift(1e-2);
  private static final MatrixSource MATERN = Kernels.matern(Dense.gaussian(ORDER, 2, 1), 1.5, 0.1);

  @Test
  void theBoundsCloseInOnAQuadraticFormFromBothSides() {
    double[] spectrum =
        IntStream.range(0, 300).mapToDouble(i -> Math.pow(1.03, i) / 1000).toArray();
    double exact = Arrays.stream(spectrum).map(Math::log).average().orElseThrow();
    Lanczos lanczos = new Lanczos(300, 0, 0x1p-53, new SplittableRandom(1));
    LogBounds bounds = new LogBounds(lanczos);
    for (int step = 0; step < 500; step++) {
      lanczos.advance(
          IntStream.range(0, 300).mapToDouble(i -> spectrum[i] * lanczos.latest()[i]).toArray());
      assertThat(bounds.update()).isTrue();
      assertThat(exact).isBetween(bounds.upper() - bounds.gap() - 1e-10, bounds.upper() + 1e-10);
    }
    assertThat(bounds.gap()).isLessThan(1e-6);
  }

  @ParameterizedTest
  @CsvSource({
    "vecchia, 20, 1000000000",
    "vecchia, 20, 8000000",
    "float32, 0.01, 1000000000",
    "float32, 0.01, 12000000",
    "none, 0.001, 1000000000"
  })
  void eachRungReachesItsErrorWithinTheFlopLimit(String rung, double error, long budget) {
    double exact = Memdet.logDet(MATERN, NUGGET).logAbsDet();
    BoundedEstimate estimate =
        Ladder.estimate(
            Subject.of(MATERN),
            NUGGET.withMaxMemory(budget),
            new Tolerance(error, false),
            1,
            rung.equals("float32") ? CHEAP_FLOAT32 : SLOW_EXACT);
    Interval interval = estimate.interval().orElseThrow();
    assertThat(estimate.preconditioner()).isEqualTo(rung);
    assertThat(estimate.isExact()).isEqualTo(rung.equals("none"));
    assertThat(exact)
        .isBetween(interval.low(), interval.high())
        .isCloseTo(estimate.logAbsDet(), within(error));
    assertThat(interval.high() - interval.low()).isLessThanOrEqualTo(2 * error);
    assertThat(estimate.flops()).isLessThanOrEqualTo(1.5 * Math.pow(ORDER, 3) / 3);
    assertThat(estimate.warnings()).isEmpty();
  }

  /**
   * A first-order autoregression has the determinant (1 − ρ²)^(m − 1), and Vecchia is exact on it.
   */
  @ParameterizedTest
  @EnumSource
  void takesAnySourceWithItsScale(Layout layout) {
    double[] powers =
        IntStream.range(0, 2500).mapToDouble(k -> k > 2000 ? 0 : Math.pow(0.9, k)).toArray();
    MatrixSource a =
        new Formula(2500, (i, j) -> powers[Math.abs(i - j)], layout, ElementType.FLOAT64);
    BoundedEstimate estimate =
        Ladder.estimate(
            Subject.of(a),
            Options.defaults().withScale(3).withMaxMemory(30_000_000),
            new Tolerance(1e-6, true),
            0,
            SLOW_EXACT);
    assertThat(estimate.preconditioner()).isEqualTo("vecchia");
    assertThat(estimate.logAbsDet())
        .isCloseTo(2499 * Math.log(0.19) + 2500 * Math.log(3), within(1e-6));
  }

  @Test
  void aMatrixThatIsNotDefinitePointsToTheExactRun() {
    for (MatrixSource a :
        List.of(
            Formula.of(5, (i, j) -> i == j ? 1 : -0.3),
            Formula.of(ORDER, (i, j) -> i == j ? 1 : -0.01),
            Formula.of(ORDER, (i, j) -> i == j ? 1 : 2))) {
      Expect.failure(
          MemdetException.Kind.NUMERICAL,
          () ->
              Ladder.estimate(
                  Subject.of(a), Options.defaults(), new Tolerance(1, false), 0, SLOW_EXACT),
          "not positive definite",
          "Memdet.logDet");
    }
  }

  /** The second difference has the determinant m + 1, and a condition number near m². */
  @Test
  void anOperatorsIntervalHoldsEvenWhereItStaysWide() {
    int m = 200;
    int[] starts = IntStream.rangeClosed(0, m).map(i -> Math.max(0, 2 * i - 1)).toArray();
    MatrixSource lower =
        Matrices.sparse(
            starts,
            IntStream.range(0, 2 * m - 1).map(k -> k / 2).toArray(),
            IntStream.range(0, 2 * m - 1).mapToDouble(k -> k % 2 == 0 ? 2 : -1).toArray());
    Options options = Options.defaults().withTriangle(Triangle.LOWER);
    assertThat(Memdet.logDet(lower, options).logAbsDet()).isCloseTo(Math.log(m + 1), within(1e-9));
    for (double error : new double[] {10, 0.01}) {
      BoundedEstimate estimate = Within.absolute(error).estimate(lower, options);
      assertThat(Math.log(m + 1))
          .isBetween(
              estimate.interval().orElseThrow().low(), estimate.interval().orElseThrow().high());
      assertThat(estimate.reachedTolerance())
          .isEqualTo(error == 10)
          .isEqualTo(estimate.warnings().isEmpty());
    }
    Expect.failure(
        MemdetException.Kind.INPUT,
        () -> Within.absolute(1).estimate(lower, Options.defaults()),
        "not symmetric");
  }

  /** One large eigenvalue makes the samples as skewed as they can be. */
  @Test
  void intervalsHoldTheirLevelWithSkewedProbes() {
    LinearOperator operator =
        new LinearOperator() {
          @Override
          public int order() {
            return 100;
          }

          @Override
          public void multiply(double[][] vectors, double[][] products) {
            for (int k = 0; k < vectors.length; k++) {
              double[] x = vectors[k];
              double sum = Arrays.stream(x).sum();
              Arrays.setAll(products[k], i -> 0.1 * x[i] + 0.9 * sum);
            }
          }
        };
    Options options = Options.defaults().withThreads(1);
    double exact = 99 * Math.log(0.1) + Math.log(90.1);
    List<IntFunction<Estimate>> estimators =
        List.of(
            seed -> Slq.defaults().withSeed(seed).estimateOperator(operator, options),
            seed -> Within.absolute(3).withSeed(seed).estimateOperator(operator, options));
    for (IntFunction<Estimate> estimator : estimators) {
      long held =
          IntStream.range(0, 500)
              .mapToObj(seed -> estimator.apply(seed).interval().orElseThrow())
              .filter(interval -> interval.low() <= exact && exact <= interval.high())
              .count();

      assertThat(held).isGreaterThanOrEqualTo(465);
    }
  }

  @Test
  void scalesOfTheRowsDoNotDisturbSlq() {
    SlqEstimate diagonal =
        Slq.defaults()
            .estimate(Formula.of(200, (i, j) -> i == j ? Math.pow(1.2, i) : 0), Options.defaults());
    assertThat(diagonal.logAbsDet()).isCloseTo(199 * 100 * Math.log(1.2), within(1e-9));
    assertThat(diagonal.warnings()).isEmpty();
    MatrixSource noisy =
        Formula.of(
            200, (i, j) -> Math.pow(0.5, Math.abs(i - j)) + (i == j && i % 10 == 0 ? 1e16 : 0));
    SlqEstimate estimate = Slq.defaults().estimate(noisy, Options.defaults());
    assertThat(estimate.warnings()).isEmpty();
    assertThat(Memdet.logDet(noisy).logAbsDet())
        .isBetween(
            estimate.interval().orElseThrow().low(), estimate.interval().orElseThrow().high());
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 5})
  void theSpatialIndexFindsTheNeighboursThatAScanFinds(int dimension) {
    double[][] points = Dense.gaussian(700, dimension, dimension);
    MatrixSource kernel =
        Kernels.matern(
            points, 0.5, IntStream.range(0, dimension).mapToDouble(k -> 0.5 + k).toArray());
    MatrixSource stored =
        Formula.of(
            700,
            (i, j) ->
                Math.exp(
                    -Math.sqrt(
                        IntStream.range(0, dimension)
                            .mapToDouble(
                                k -> Math.pow((points[i][k] - points[j][k]) / (0.5 + k), 2))
                            .sum())));
    assertThat(Approximations.vecchia(kernel, 1, 7, NUGGET).logAbsDet())
        .isCloseTo(Approximations.vecchia(stored, 1, 7, NUGGET).logAbsDet(), within(1e-8));
  }

  @Test
  void anAsymmetryIsRefusedWithARemedyThatAnEstimateAccepts() {
    MatrixSource lopsided = Formula.of(50, (i, j) -> i == j ? 4 : i == j + 1 ? 1 : 0);
    MemdetException failure =
        catchThrowableOfType(
            MemdetException.class, () -> Within.absolute(1).estimate(lopsided, Options.defaults()));
    assertThat(failure.remedies()).containsExactly(Remedy.TRIANGLE);

    LinearOperator bidiagonal = bidiagonal(5000, 4, 1);
    Expect.failure(
        MemdetException.Kind.INPUT,
        () -> Within.absolute(1).estimateOperator(bidiagonal, Options.defaults()),
        "not symmetric");
    Expect.failure(
        MemdetException.Kind.INPUT,
        () -> Slq.defaults().estimateOperator(bidiagonal, Options.defaults()),
        "not symmetric");
  }

  @ParameterizedTest
  @ValueSource(ints = {1000, 100_000, 300_007})
  void roundingInLongSumsStaysInsideTheInterval(int order) {
    LinearOperator identity = bidiagonal(order, 1, 0);
    for (Estimate estimate :
        List.of(
            Within.absolute(1).estimateOperator(identity, Options.defaults()),
            Slq.defaults().estimateOperator(identity, Options.defaults()))) {
      assertThat(estimate.logAbsDet()).isCloseTo(0, within(1e-14 * order));
    }
    Interval interval =
        Within.absolute(1).estimateOperator(identity, Options.defaults()).interval().orElseThrow();
    assertThat(0.0).isBetween(interval.low(), interval.high());
  }

  private static LinearOperator bidiagonal(int order, double diagonal, double below) {
    return new LinearOperator() {
      @Override
      public int order() {
        return order;
      }

      @Override
      public void multiply(double[][] vectors, double[][] products) {
        for (int k = 0; k < vectors.length; k++) {
          double[] x = vectors[k];
          Arrays.setAll(products[k], i -> diagonal * x[i] + (i > 0 ? below * x[i - 1] : 0));
        }
      }
    };
  }
}
