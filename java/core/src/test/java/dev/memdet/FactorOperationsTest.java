package dev.memdet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.memdet.testing.Dense;
import dev.memdet.testing.Expect;
import dev.memdet.testing.Formula;
import dev.memdet.testing.MatrixKind;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a factor does beside a plain solve, checked by multiplying back or by closed forms. */
class FactorOperationsTest {
  private static final int M = 61;

  @TempDir Path directory;

  /** Each kind of factor, in memory and on the disk, with and without a scaling. */
  static Stream<Arguments> factors() {
    return Stream.of(
            MatrixKind.DEFINITE,
            MatrixKind.INDEFINITE,
            MatrixKind.GENERAL,
            MatrixKind.DEFINITE_NEAR_UNDERFLOW,
            MatrixKind.GENERAL_NEAR_OVERFLOW)
        .flatMap(kind ->
            Stream.of(
                    Options.defaults(),
                    Options.defaults().withBlocks(3),
                    Options.defaults().withMaxMemory(9000),
                    Options.defaults().withBlocks(2).withMaxMemory(21_000))
                .map(options -> Arguments.of(kind, options)));
  }

  @ParameterizedTest
  @MethodSource("factors")
  void inversesAndTransposedSolves(MatrixKind kind, Options options) throws IOException {
    double[][] given = kind.build(M, 1);
    // The inverse of a matrix near underflow would overflow.
    double size = Math.abs(given[0][0]);
    double[][] a =
        Dense.of(
            M,
            (i, j) ->
                given[i][j]
                    / size
                    * (size > 1e100 || size < 1e-100 ? Math.scalb(1.0, (i % 7 + j % 7) * 9) : 1));
    try (Factor factor = Memdet.factor(Matrices.of(a), options)) {
      factor.writeInverse(directory.resolve("inverse.npy"));
      ByteBuffer bytes =
          ByteBuffer.wrap(Files.readAllBytes(directory.resolve("inverse.npy")))
              .order(ByteOrder.LITTLE_ENDIAN);
      double[][] inverse = Dense.of(M, (i, j) -> bytes.getDouble(128 + 8 * (i + M * j)));
      double[][] product = Dense.product(a, inverse);
      IntStream.range(0, M).forEach(i -> assertThat(product[i][i]).isCloseTo(1, within(1e-9)));

      double[] diagonal = factor.inverseDiagonal();
      double[][] rows = factor.solveTransposed(Dense.of(M, (i, j) -> i == j ? 1 : 0));
      for (int i = 0; i < M; i++) {
        assertThat(diagonal[i]).isCloseTo(inverse[i][i], withinPercentage(1e-5));
        assertThat(rows[i][(i + 17) % M])
            .isCloseTo(inverse[i][(i + 17) % M], withinPercentage(1e-4));
      }

      double[][] d = Dense.gaussian(M, M, 5);
      double[][] kernel =
          Dense.of(
              M,
              (i, j) ->
                  Math.exp(
                      -(Dense.dot(d[i], d[i]) + Dense.dot(d[j], d[j]) - 2 * Dense.dot(d[i], d[j]))
                          / 162));
      double[] traces =
          factor.derivatives(
              List.of(
                  Matrices.of(a),
                  Matrices.of(d),
                  Formula.of(M, (i, j) -> d[i][j]),
                  Kernels.rbf(d, 9)));
      assertThat(traces[0]).isCloseTo(M, within(1e-8));
      assertThat(traces[1]).isCloseTo(trace(inverse, d), withinPercentage(1e-6));
      assertThat(traces[2]).isCloseTo(trace(inverse, d), withinPercentage(1e-6));
      assertThat(traces[3]).isCloseTo(trace(inverse, kernel), withinPercentage(1e-6));
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {9000, 1 << 30})
  void theTriangularFactorColoursAndWhitens(long budget) {
    // Brownian motion's covariance min(i, j) + 1 has a triangle of ones as its factor.
    try (Factor factor =
        Memdet.factor(
            Formula.of(M, (i, j) -> Math.min(i, j) + 1),
            Options.defaults().withMaxMemory(budget))) {
      double[][] steps = Dense.gaussian(25, M, 1);
      double[][] walks = Dense.of(25, M, (k, i) -> Arrays.stream(steps[k], 0, i + 1).sum());
      assertThat(Dense.distance(factor.multiplyLower(steps), walks)).isLessThan(1e-11);
      assertThat(Dense.distance(factor.solveLower(walks), steps)).isLessThan(1e-11);
      assertThat(factor.quadraticForms(walks))
          .containsExactly(
              Stream.of(steps).mapToDouble(z -> Dense.dot(z, z)).toArray(), within(1e-10));
      assertThat(factor.logDet().report().plan().scratchBytes() > 0).isEqualTo(budget == 9000);
    }
    try (Factor factor = Memdet.factor(Matrices.of(Dense.symmetric(5, 1)), Options.defaults())) {
      Expect.failure(
          MemdetException.Kind.NUMERICAL,
          () -> factor.solveLower(new double[1][5]),
          "positive definite");
    }
  }

  @Test
  void solvesTakeSegmentsAndSources() {
    double[][] a = Dense.gaussian(M, M, 1);
    double[][] b = Dense.gaussian(M, M, 2);
    double[] x = new double[M * M];
    double[] inPlace = Stream.of(Dense.transpose(b)).flatMapToDouble(Arrays::stream).toArray();
    try (Factor factor = Memdet.factor(Matrices.of(a), Options.defaults().withMaxMemory(9000))) {
      factor.solve(Matrices.of(b), MemorySegment.ofArray(x));
      factor.solve(MemorySegment.ofArray(inPlace));
      Expect.failure(
          MemdetException.Kind.INPUT,
          () -> factor.solve(MemorySegment.ofArray(new double[M + 1])),
          "whole columns");
    }
    assertThat(inPlace).isEqualTo(x);
    assertThat(Dense.distance(Dense.product(a, Dense.of(M, (i, j) -> x[i + M * j])), b))
        .isLessThan(1e-9);
  }

  @Test
  void anotherThreadMayUseAndCloseAFactor() {
    Factor factor = Memdet.factor(Matrices.of(new double[][] {{4, 0}, {0, 2}}), Options.defaults());
    double form =
        CompletableFuture.supplyAsync(
                () -> {
                  try (factor) {
                    return factor.quadraticForm(new double[] {2, 2});
                  }
                })
            .join();
    assertThat(form).isCloseTo(3, within(1e-14));
  }

  /** With A = σ²·I and a constant mean, yᵀ·P·y is the sum of squared deviations over σ². */
  @Test
  void theRestrictedLikelihoodOfASampleMean() {
    double[] y = Dense.gaussian(1, M, 1)[0];
    double mean = Arrays.stream(y).sum() / M;
    double squares = Arrays.stream(y).map(value -> (value - mean) * (value - mean)).sum();
    double[][] ones = Dense.of(1, M, (_, _) -> 1);
    try (Factor factor =
        Memdet.factor(Formula.of(M, (i, j) -> i == j ? 3 : 0), Options.defaults().withBlocks(2))) {
      double determinants = (M - 1) * Math.log(3) + Math.log(M);
      assertThat(factor.logGeneralizedDet(ones)).isCloseTo(determinants, within(1e-12));
      assertThat(factor.restrictedLogLikelihood(ones, y))
          .isCloseTo(
              -(squares / 3 + determinants + (M - 1) * Math.log(2 * Math.PI)) / 2, within(1e-11));
      Expect.failure(
          MemdetException.Kind.NUMERICAL,
          () -> factor.logGeneralizedDet(Dense.of(2, M, (k, _) -> k + 1)),
          "Column 1");
    }
  }

  private static double trace(double[][] a, double[][] b) {
    double[][] product = Dense.product(a, b);
    return IntStream.range(0, a.length).mapToDouble(i -> product[i][i]).sum();
  }
}
