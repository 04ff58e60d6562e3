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
import dev.memdet.testing.Dense;
import dev.memdet.testing.Expect;
import dev.memdet.testing.Formula;
import dev.memdet.testing.Reference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class ApproximationsTest {
  private static final double[][] A = Dense.definite(60, 1);

  static Stream<Arguments> inputs() {
    Options shifted = Options.defaults().withScale(2).withShift(-1);
    Dense.Entry before = (i, j) -> (A[i][j] + (i == j ? 1 : 0)) / 2;
    return Stream.of(
        Arguments.of(Matrices.of(A), Options.defaults()),
        Arguments.of(
            Formula.of(60, (i, j) -> i >= j ? before.at(i, j) : Double.NaN),
            shifted.withTriangle(Triangle.LOWER)),
        Arguments.of(
            Formula.of(60, (i, j) -> i <= j ? before.at(i, j) : Double.NaN),
            shifted.withTriangle(Triangle.UPPER).withMaxMemory(30_000)));
  }

  @ParameterizedTest
  @MethodSource("inputs")
  void eachMatchesItsDefinition(MatrixSource matrix, Options options) {
    double blocks = Reference.of(Dense.of(60, (i, j) -> i / 3 == j / 3 ? A[i][j] : 0)).logAbs();
    double[][] reduced =
        Dense.of(
            20,
            (p, q) ->
                IntStream.range(0, 9).mapToDouble(k -> A[3 * p + k / 3][3 * q + k % 3]).sum() / 3);
    assertThat(Approximations.blockDiagonal(matrix, 3, options).logAbsDet())
        .isCloseTo(blocks, within(1e-11));
    assertThat(Approximations.pseudoNtk(matrix, 3, options).logAbsDet())
        .isCloseTo(3 * Reference.of(reduced).logAbs(), within(1e-11));
    assertThat(Approximations.vecchia(matrix, 3, 1000, options).logAbsDet())
        .isCloseTo(Reference.of(A).logAbs(), within(1e-11));
  }

  @Test
  void vecchiaFallsTowardsTheValueFromAbove() {
    MatrixSource kernel =
        Kernels.coregionalized(
            Kernels.matern(Dense.gaussian(600, 2, 2), 1.5, 0.5), Kernels.wishart(600, 2, 2));
    double exact = Memdet.logDet(kernel).logAbsDet();
    double[] excess =
        IntStream.of(60, 10, 1, 0)
            .mapToDouble(
                k -> Approximations.vecchia(kernel, 2, k, Options.defaults()).logAbsDet() - exact)
            .toArray();
    assertThat(excess).isSorted();
    assertThat(excess[0]).isBetween(0.0, 5e-4 * -exact);
  }

  /** A Markov chain's nearest predecessor tells all that the others could. */
  @Test
  void oneNeighbourIsExactForAMarkovChain() {
    MatrixSource chain =
        Formula.of(1500, (i, j) -> (1 + i % 5) * (1 + j % 5) * Math.pow(0.9, Math.abs(i - j)));
    double expected = 1499 * Math.log(1 - 0.81) + 600 * Math.log(120);
    assertThat(Approximations.vecchia(chain, 1, 1, Options.defaults()).logAbsDet())
        .isCloseTo(expected, within(1e-9));
  }

  @Test
  void anIndefiniteMatrixGetsAWarningAndBadInputAnError() {
    double[][] s = Dense.symmetric(8, 3);
    Estimate estimate = Approximations.vecchia(Matrices.of(s), 2, 3, Options.defaults());
    assertThat(estimate.logAbsDet()).isCloseTo(Reference.of(s).logAbs(), within(1e-11));
    assertThat(estimate.warnings()).hasSize(1);
    Expect.failure(
        MemdetException.Kind.INPUT,
        () -> Approximations.pseudoNtk(Matrices.of(s), 3, Options.defaults()),
        "withOutputs");
    Expect.failure(
        MemdetException.Kind.INPUT,
        () ->
            Approximations.vecchia(Matrices.of(Dense.gaussian(8, 8, 3)), 1, 2, Options.defaults()),
        "symmetric");
  }
}
