package dev.memdet;

import static dev.memdet.MemdetException.Kind.INPUT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.memdet.testing.Dense;
import dev.memdet.testing.Expect;
import dev.memdet.testing.Formula;
import dev.memdet.testing.Oblong;
import dev.memdet.testing.Reference;
import dev.memdet.testing.SourceContract;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class KernelsTest {
  private static final double[][] POINTS = Dense.gaussian(20, 3, 1);

  private static double distance(int i, int j) {
    return Math.sqrt(
        IntStream.range(0, 3).mapToDouble(k -> Math.pow(POINTS[i][k] - POINTS[j][k], 2)).sum());
  }

  @Test
  void halfIntegerSmoothnessesMatchTheirPolynomials() {
    double[][] polynomials = {{1}, {1, 1}, {1, 1, 1.0 / 3}, {1, 1, 2.0 / 5, 1.0 / 15}};
    for (double[] polynomial : polynomials) {
      double nu = polynomial.length - 0.5;
      double[][] expected =
          Dense.of(
              20,
              (i, j) -> {
                double x = Math.sqrt(2 * nu) * distance(i, j) / 0.7;
                return Math.exp(-x)
                    * IntStream.range(0, polynomial.length)
                        .mapToDouble(k -> polynomial[k] * Math.pow(x, k))
                        .sum();
              });
      SourceContract.check(Kernels.matern(POINTS, nu, 0.7), expected, 2e-14);
      SourceContract.check(Kernels.matern(POINTS, Math.nextUp(nu), 0.7), expected, 2e-14);
    }
  }

  /** The expected values are from mpmath's Bessel function, at 30 digits. */
  @ParameterizedTest
  @CsvSource({
    "0.01, 1e-15, 0.51915657751623658",
    "0.2, 0.001, 0.94952048934848744",
    "1, 1, 0.44434252363223604",
    "2, 0.05, 0.9975198232105707",
    "7.3, 20, 7.3110037619719377e-26",
    "300, 2, 0.13533627240956476"
  })
  void anySmoothnessMatchesTheBesselForm(double nu, double r, double expected) throws IOException {
    double[] entry = new double[1];
    Kernels.matern(new double[][] {{0}, {r}}, nu, 1).read(new Region(1, 0, 1, 1), entry);
    assertThat(entry[0]).isCloseTo(expected, withinPercentage(1e-10));
  }

  @Test
  void rbfIsAGaussianOfTheDistance() {
    SourceContract.check(
        Kernels.rbf(POINTS, 2),
        Dense.of(20, (i, j) -> Math.exp(-Math.pow(distance(i, j), 2) / 8)),
        1e-15);
  }

  @Test
  void theExponentialIsExactToRoundingUntilItIsNegligible() throws IOException {
    double[] x =
        DoubleStream.concat(DoubleStream.of(0), new Random(1).doubles(5000, 0, 400)).toArray();
    double[] entries = new double[x.length];
    Kernels.matern(onALine(x), 0.5, 1).read(new Region(0, 0, x.length, 1), entries);
    for (int i = 0; i < x.length; i++) {
      double expected = StrictMath.exp(-x[i]);
      assertThat(entries[i]).isCloseTo(expected, within(3 * Math.ulp(expected) + 2e-150));
    }
    assertThat(entries[0]).isOne();
  }

  /** Matérn 1/2 on a line is a Markov chain. */
  @ParameterizedTest
  @ValueSource(doubles = {0, 1.7e15, -8e15})
  void pointsFarFromTheOriginLoseNoDigits(double start) {
    double[][] times = onALine(IntStream.range(0, 100).mapToDouble(i -> start + i).toArray());
    assertThat(Memdet.logDet(Kernels.matern(times, 0.5, 3)).logAbsDet())
        .isCloseTo(99 * Math.log(1 - Math.exp(-2.0 / 3)), within(1e-12));
  }

  @Test
  void eachDimensionMayHaveItsOwnLengthScale() {
    double[] scales = {0.5, 2, 7};
    SourceContract.check(
        Kernels.rbf(POINTS, scales),
        Dense.of(
            20,
            (i, j) ->
                IntStream.range(0, 3)
                    .mapToDouble(k -> Math.pow((POINTS[i][k] - POINTS[j][k]) / scales[k], 2))
                    .reduce(1, (product, squared) -> product * Math.exp(-squared / 2))),
        1e-15);
  }

  /** An infinite smoothness stands for RBF. */
  @ParameterizedTest
  @ValueSource(doubles = {0.2, 0.5, 1, 1.5, 2.5, 3.3, 15.5, Double.POSITIVE_INFINITY})
  void derivativesMatchCentralDifferences(double nu) throws IOException {
    Function<double[], MatrixSource> kernel =
        scales ->
            Kernels.coregionalized(
                nu > 99 ? Kernels.rbf(POINTS, scales) : Kernels.matern(POINTS, nu, scales),
                Kernels.wishart(20, 2, 1));
    for (double[] scales : new double[][] {{0.8}, {0.5, 2, 1.1}}) {
      List<MatrixSource> derivatives = Kernels.lengthScaleDerivatives(kernel.apply(scales));
      assertThat(derivatives).hasSize(scales.length);
      for (int k = 0; k < scales.length; k++) {
        double[][] sides = new double[2][1600];
        for (int side = 0; side < 2; side++) {
          double[] moved = scales.clone();
          moved[k] += (side - 0.5) * 1e-5;
          kernel.apply(moved).read(new Region(0, 0, 40, 40), sides[side]);
        }
        SourceContract.check(
            derivatives.get(k),
            Dense.of(40, (i, j) -> (sides[1][40 * j + i] - sides[0][40 * j + i]) / 1e-5),
            1e-8);
      }
    }
  }

  @Test
  void theCrossCovarianceIsABlockOfTheJointKernel() throws IOException {
    Table cross =
        Kernels.crossCovariance(
            Kernels.matern(Arrays.copyOf(POINTS, 15), 2.5, 2), Arrays.copyOfRange(POINTS, 15, 20));
    double[][] blocks = new double[2][48];
    cross.read(new Region(3, 1, 12, 4), blocks[0]);
    Kernels.matern(POINTS, 2.5, 2).read(new Region(3, 16, 12, 4), blocks[1]);
    assertThat(List.of(cross.rows(), cross.columns())).containsExactly(15, 5);
    assertThat(blocks[0]).isEqualTo(blocks[1]);
  }

  private static double[][] onALine(double[] x) {
    return Arrays.stream(x).mapToObj(one -> new double[] {one}).toArray(double[][]::new);
  }

  @Test
  void coregionalizationMultipliesBySymmetricRoots() {
    double[][][] roots = {Dense.definite(3, 1), Dense.definite(3, 2)};
    double[][] rho = {{1, 0.4}, {0.4, 1}};
    MatrixSource model =
        Kernels.coregionalized(
            Matrices.of(rho), Arrays.stream(roots).map(Dense::gram).toArray(double[][][]::new));
    SourceContract.check(
        model,
        Dense.of(
            6, (i, j) -> rho[i / 3][j / 3] * Dense.dot(roots[i / 3][i % 3], roots[j / 3][j % 3])),
        1e-13);
  }

  @Test
  void theModelsDeterminantFollowsFromTheScalarKernels() {
    MatrixSource scalar = Kernels.matern(POINTS, 1.5, 1);
    double[][][] covariances = Kernels.wishart(20, 4, 7);
    double expected =
        4 * Memdet.logDet(scalar).logAbsDet()
            + Arrays.stream(covariances).mapToDouble(sigma -> Reference.of(sigma).logAbs()).sum();
    assertThat(
            Memdet.logDet(
                    Kernels.coregionalized(scalar, covariances), Options.defaults().withBlocks(3))
                .logAbsDet())
        .isCloseTo(expected, within(1e-9));
  }

  @ParameterizedTest
  @EnumSource
  void aGramMatrixSumsOverStripsOfItsJacobian(Layout layout) {
    double[][] j = Dense.gaussian(70, 1000, 2);
    Formula entries = new Formula(0, (row, column) -> j[row][column], layout, ElementType.FLOAT64);
    MatrixSource gram = Kernels.gram(new Oblong(70, 1000, entries));
    SourceContract.check(gram, Dense.gram(j), 1e-10);
    Reference.of(Dense.gram(j))
        .check(Memdet.logDet(gram, Options.defaults().withBlocks(2)), Precision.FLOAT64, layout);
  }

  @Test
  void refusesInvalidArguments() {
    Expect.failure(INPUT, () -> Kernels.matern(POINTS, 0, 1), "Kernels.matern");
    Expect.failure(INPUT, () -> Kernels.rbf(POINTS, -1), "lengthScale");
    Expect.failure(INPUT, () -> Kernels.rbf(POINTS, new double[] {1, 2}), "2 length scales");
    Expect.failure(
        INPUT, () -> Kernels.crossCovariance(Kernels.rbf(POINTS, 1), new double[1][2]), "has 3");
    Expect.failure(
        INPUT, () -> Kernels.lengthScaleDerivatives(Matrices.of(new double[1][1])), "not a");
    Expect.failure(INPUT, () -> Kernels.rbf(new double[][] {{1}, {Double.NaN}}, 1), "Point 1");
    Expect.failure(
        INPUT,
        () -> Kernels.coregionalized(Matrices.of(new double[][] {{1}}), new double[][][] {{{-1}}}),
        "point 0");
  }
}
