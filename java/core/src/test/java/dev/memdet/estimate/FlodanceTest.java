package dev.memdet.estimate;

import static dev.memdet.MemdetException.Kind.INPUT;
import static dev.memdet.MemdetException.Kind.NUMERICAL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.memdet.Kernels;
import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.Table;
import dev.memdet.Warning;
import dev.memdet.testing.Dense;
import dev.memdet.testing.Expect;
import dev.memdet.testing.Formula;
import dev.memdet.testing.Oblong;
import dev.memdet.testing.Reference;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FlodanceTest {
  private static double[] sums(int count, IntToDoubleFunction increment) {
    double[] sums = IntStream.rangeClosed(1, count).mapToDouble(increment).toArray();
    Arrays.parallelPrefix(sums, Double::sum);
    return sums;
  }

  @ParameterizedTest
  @CsvSource({"1, 0", "100, 0", "1, 4", "100, 2"})
  void thePublishedLawIsExactOnAPowerLawAfterAnyBurnIn(int burnIn, int terms) {
    double[] exact = sums(10_000, n -> 3 - 2.5 * Math.log(n));
    ScalingLaw law =
        Flodance.defaults().withSamples(1000).withBurnIn(burnIn).withTerms(terms).fit(exact);
    assertThat(law.estimate(10_000).logAbsDet()).isCloseTo(exact[9999], withinPercentage(1e-7));
    assertThat(law.coefficients()).hasSize(terms + 2);
    assertThat(law.coefficients()[1]).isCloseTo(2.5, within(1e-7));
    assertThat(law.estimate(10_000).warnings()).isEmpty();
  }

  /** The expected values are the paper's normal equations, solved by mpmath at 80 digits. */
  @ParameterizedTest
  @CsvSource({"0, -8188.24331061724", "3, -9060.66322304918", "8, -8787.05417773494"})
  void itAgreesWithThePapersBoxInHighPrecision(int terms, double expected) {
    double[] noisy = sums(200, n -> 1 - 0.8 * Math.log(n) + Math.sin(n * n));
    assertThat(Flodance.defaults().withBurnIn(1).withTerms(terms).fit(noisy).predict(2000))
        .isCloseTo(expected, withinPercentage(1e-6));
  }

  @Test
  void theAutomaticLawFollowsADriftingExponent() {
    double[] exact = sums(10_000, n -> 2 - 0.3 * Math.log(n) - 0.05 * Math.pow(Math.log(n), 2));
    ScalingLaw law = Flodance.defaults().withSamples(1000).fit(exact);
    assertThat(law.predict(10_000)).isCloseTo(exact[9999], withinPercentage(0.1));
    assertThat(law.coefficients()[1]).isCloseTo(0.3 + 0.1 * Math.log(1000), within(1e-2));
    assertThat(law.estimate(500).logAbsDet()).isEqualTo(exact[499]);
    assertThat(law.terms()).isEmpty();
  }

  @Test
  void theIntervalCoversNoiseAndDrift() {
    Random random = new Random(1);
    int covered = 0;
    int warned = 0;
    for (int trial = 0; trial < 100; trial++) {
      double drift = random.nextDouble(0, 0.08);
      double[] exact =
          sums(
              5000,
              n ->
                  -0.4 * Math.log(n)
                      - drift * Math.pow(Math.log(n), 2)
                      + 0.6 * random.nextGaussian());
      Estimate estimate = Flodance.defaults().withSamples(500).fit(exact).estimate(5000);
      Interval interval = estimate.interval().orElseThrow();
      covered += interval.low() < exact[4999] && exact[4999] < interval.high() ? 1 : 0;
      warned += estimate.warnings().size();
    }
    assertThat(covered).isGreaterThanOrEqualTo(90);
    assertThat(warned).isLessThanOrEqualTo(3);
  }

  /** On a line, each point adds ln(1 − exp(−2·gap)) to the exponential kernel's determinant. */
  @Test
  void holdingPointsOutBeatsTheirSequence() {
    double heldOut = 0;
    double sequence = 0;
    int covered = 0;
    for (int seed = 0; seed < 30; seed++) {
      double[] x = new Random(seed).doubles(3000).toArray();
      double[] sorted = Arrays.stream(x).sorted().toArray();
      double exact =
          IntStream.range(1, x.length)
              .mapToDouble(i -> Math.log(-Math.expm1(-2 * (sorted[i] - sorted[i - 1]))))
              .sum();
      ScalingLaw law =
          Flodance.defaults()
              .withSamples(300)
              .fit(
                  Formula.of(x.length, (i, j) -> Math.exp(-Math.abs(x[i] - x[j]))),
                  Options.defaults());
      Interval interval = law.estimate(x.length).interval().orElseThrow();
      covered += interval.low() < exact && exact < interval.high() ? 1 : 0;
      heldOut += Math.abs(law.predict(x.length) - exact);
      sequence += Math.abs(Flodance.defaults().fit(law.observed()).predict(x.length) - exact);
    }
    assertThat(covered).isGreaterThanOrEqualTo(27);
    assertThat(heldOut).isLessThan(0.7 * sequence);
  }

  @Test
  void pointsWhoseOrderMattersAreNotHeldOut() {
    MatrixSource graded = Formula.of(2000, (i, j) -> i == j ? Math.pow(i + 1, -1.5) : 0);
    assertThat(Flodance.defaults().withSamples(200).fit(graded, Options.defaults()).predict(2000))
        .isCloseTo(sums(2000, n -> -1.5 * Math.log(n))[1999], withinPercentage(0.1));
  }

  @Test
  void warnsWhenTheOrderNearsTheJacobiansColumns() {
    double[][] entries = Dense.gaussian(50, 800, 1);
    Table jacobian = new Oblong(50, 800, Formula.of(0, (i, j) -> entries[i][j]));
    ScalingLaw law = Flodance.defaults().fit(Kernels.gram(jacobian), Options.defaults());
    assertThat(law.estimate(150).warnings()).isEmpty();
    assertThat(law.estimate(600).warnings()).singleElement().asString().contains("800 columns");
  }

  @Test
  void warnsWhenTheLawVisiblyFails() {
    for (IntToDoubleFunction increment :
        List.<IntToDoubleFunction>of(n -> n < 300 ? -Math.log(n) : -30, n -> Math.log(n))) {
      Random random = new Random(2);
      Estimate estimate =
          Flodance.defaults()
              .fit(sums(500, n -> increment.applyAsDouble(n) + random.nextGaussian()))
              .estimate(5000);
      assertThat(estimate.warnings())
          .extracting(Warning::kind)
          .containsExactly(Warning.Kind.ASSUMPTION_FAILS);
    }
  }

  @Test
  void forwardValidationPicksTheBurnInThatSkipsABadStart() {
    double[] exact = sums(3000, n -> n <= 20 ? 5 * Math.sin(n) : 3 - 2.5 * Math.log(n));
    ScalingLaw law = Flodance.defaults().withSamples(300).withTerms(0).fit(exact);
    assertThat(law.burnIn()).isGreaterThanOrEqualTo(20);
    assertThat(law.predict(3000)).isCloseTo(exact[2999], withinPercentage(1e-7));
  }

  @Test
  void readsOnlyTheSampleAndKeepsWholePointsOfAnIndefiniteMatrix() {
    double[][] gram = Dense.gram(Dense.gaussian(60, 25, 3));
    double[][] a = Dense.of(60, (i, j) -> (float) gram[i][j]);
    MatrixSource matrix = Formula.of(600, (i, j) -> a[i][j]);
    for (int blocks : new int[] {1, 4}) {
      double[] observed =
          Flodance.defaults()
              .withOutputs(3)
              .withSamples(20)
              .fit(matrix, Options.defaults().withBlocks(blocks))
              .observed();
      double[] expected =
          IntStream.rangeClosed(1, 20)
              .mapToDouble(n -> Reference.of(Dense.of(3 * n, (i, j) -> a[i][j])).logAbs())
              .toArray();
      assertThat(observed).containsExactly(expected, within(1e-3));
    }
  }

  @Test
  void namesTheSettingThatIsImpossible() {
    double[] ten = new double[10];
    Expect.failure(
        INPUT, () -> Flodance.defaults().withOutputs(3).fit(ten), "withOutputs", "does not divide");
    Expect.failure(
        INPUT, () -> Flodance.defaults().withSamples(11).fit(ten), "Flodance.withSamples");
    Expect.failure(
        INPUT, () -> Flodance.defaults().withSamples(5).fit(ten), "Flodance.withSamples");
    Expect.failure(INPUT, () -> Flodance.defaults().withTerms(8).fit(ten), "Flodance.withTerms 8");
    Expect.failure(
        INPUT, () -> Flodance.defaults().withBurnIn(10).fit(ten), "Flodance.withBurnIn 10");
    Expect.failure(
        NUMERICAL,
        () -> Flodance.defaults().fit(Formula.of(20, (_, _) -> 1), Options.defaults()),
        "Options.withShift");
  }

  @Test
  void suggestsTheOutputsThatWereLeftOut() {
    MatrixSource pairs = Formula.of(200, (i, j) -> i == j ? 1 : i / 2 == j / 2 ? 0.999 : 0);
    Flodance usual = Flodance.defaults().withSamples(50);
    assertThat(usual.fit(pairs, Options.defaults()).estimate(200).warnings().toString())
        .contains("withOutputs 2");
    assertThat(usual.withOutputs(2).fit(pairs, Options.defaults()).estimate(100).logAbsDet())
        .isCloseTo(100 * Math.log(1 - 0.999 * 0.999), within(1e-3));
  }

  @Test
  void noticesSortedPoints() {
    double[][] points = Dense.gaussian(1000, 2, 1);
    Flodance usual = Flodance.defaults().withSamplesFor(1000, 1000);
    assertThat(
            usual.fit(Kernels.matern(points, 0.5, 1), Options.defaults()).estimate(1000).warnings())
        .isEmpty();
    Arrays.sort(points, Comparator.comparingDouble(point -> point[0]));
    assertThat(
            usual
                .fit(Kernels.matern(points, 0.5, 1), Options.defaults())
                .estimate(1000)
                .warnings()
                .toString())
        .contains("not in random order");
  }

  @Test
  void noRatioFallsBelowTheShift() {
    ScalingLaw law =
        Flodance.defaults()
            .fit(Kernels.rbf(Dense.gaussian(200, 3, 1), 1), Options.defaults().withShift(1e-3));
    assertThat(law.predict(1e6) / 1e6).isBetween(Math.log(1e-3), Math.log(2.5e-3));
    assertThat(law.estimate(1_000_000).interval().orElseThrow().low() / 1e6)
        .isGreaterThanOrEqualTo(Math.log(1e-3));
  }
}
