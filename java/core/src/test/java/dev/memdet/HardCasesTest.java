package dev.memdet;

import static dev.memdet.MemdetException.Kind.INPUT;
import static dev.memdet.MemdetException.Kind.NUMERICAL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.memdet.testing.Dense;
import dev.memdet.testing.Expect;
import dev.memdet.testing.Formula;
import dev.memdet.testing.Reference;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Inputs that break other log-determinant code, each at every block count up to 12 and beyond. */
@ParameterizedClass
@ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 29, 1000})
class HardCasesTest {
  private static final List<Structure> ANY_SYMMETRIC =
      List.of(Structure.AUTO, Structure.GENERAL, Structure.SYMMETRIC);

  private final Options options;
  private final int order;

  HardCasesTest(int blocks) {
    options =
        Options.defaults()
            .withBlocks(blocks)
            .withBackend(this instanceof CudaHardCasesTest ? Backend.CUDA : Backend.CPU);
    order = blocks > 100 ? 24 : 120;
  }

  @Test
  void permutationMatrix() {
    List<Integer> image = new ArrayList<>(IntStream.range(0, order).boxed().toList());
    Collections.shuffle(image, new Random(2));
    double[][] a = Dense.of(order, (i, j) -> image.get(i) == j ? 1 : 0);
    LogDet result = run(a, Structure.AUTO);
    assertThat(result.logAbsDet()).isZero();
    assertThat(result.sign()).isEqualTo(Reference.exact(a).signum());
    assertThat(result.warnings()).isEmpty();
  }

  @Test
  void saddlePoint() {
    double[][] s = Dense.symmetric(order, 3);
    agrees(Dense.of(order, (i, j) -> Math.max(i, j) < order / 2 ? 0 : s[i][j]), ANY_SYMMETRIC);
  }

  @Test
  void tinyLeadingBlock() {
    double[][] g = Dense.gaussian(order, order, 4);
    double[][] s = Dense.symmetric(order, 4);
    double[][] d = Dense.definite(order, 4);
    Dense.Entry scale = (i, j) -> Math.max(i, j) < order / 4 ? 1e-14 : 1;
    agrees(
        Dense.of(order, (i, j) -> g[i][j] * scale.at(i, j)),
        List.of(Structure.AUTO, Structure.GENERAL));
    agrees(Dense.of(order, (i, j) -> s[i][j] * scale.at(i, j)), ANY_SYMMETRIC);
    agrees(Dense.of(order, (i, j) -> d[i][j] * scale.at(i, j)), ANY_SYMMETRIC);
  }

  @Test
  void zeroDiagonal() {
    LogDet exchange = run(new double[][] {{0, 1}, {1, 0}}, Structure.SYMMETRIC);
    assertThat(exchange.logAbsDet()).isZero();
    assertThat(exchange.sign()).isEqualTo(-1);
    double[][] s = Dense.symmetric(order, 5);
    agrees(Dense.of(order, (i, j) -> i == j ? 0 : s[i][j]), ANY_SYMMETRIC);
  }

  @Test
  void pivotOfOrderTwoWhoseDeterminantOverflows() {
    LogDet result = run(new double[][] {{0, 1e300}, {1e300, 0}}, Structure.SYMMETRIC);
    assertThat(result.logAbsDet()).isCloseTo(600 * Math.log(10), within(1e-10));
    assertThat(result.sign()).isEqualTo(-1);
  }

  @Test
  void singularLeadingBlock() {
    agrees(new double[][] {{1, 2, 3, 1}, {2, 4, 1, 5}, {3, 1, 2, 2}, {1, 5, 2, 7}}, ANY_SYMMETRIC);
  }

  @Test
  void multiplesOfTheIdentity() {
    for (double value : new double[] {2e-6, 1e-12, 1e-300, 1e300, Double.MAX_VALUE, 1e-320}) {
      for (Structure structure : Structure.values()) {
        for (Precision precision : Precision.values()) {
          double[][] a = Dense.of(order, (i, j) -> i == j ? value : 0);
          LogDet result =
              Memdet.logDet(
                  Matrices.of(a), options.withStructure(structure).withPrecision(precision));
          assertThat(result.logAbsDet())
              .isCloseTo(order * Math.log(value), within(1e-10 + 4 * order * precision.roundoff()));
          assertThat(result.sign()).isOne();
          assertThat(result.warnings()).isEmpty();
        }
      }
    }
  }

  @Test
  void negativeMultiplesOfTheIdentity() {
    for (int m = 1; m <= 5; m++) {
      for (Structure structure : ANY_SYMMETRIC) {
        assertThat(run(Dense.of(m, (i, j) -> i == j ? -0.01 : 0), structure).sign())
            .isEqualTo(m % 2 == 0 ? 1 : -1);
      }
    }
  }

  @Test
  void singularToWorkingPrecision() {
    assertThat(Expect.warnings(run(Dense.of(3, (i, j) -> 3 * i + j + 1), Structure.AUTO)))
        .contains(Warning.Kind.SINGULAR);
    double[][] repeated = Dense.gaussian(order, 2 * order, 6);
    repeated[order - 3] = repeated[2];
    double[][] deficient = Dense.gaussian(order, order - 1, 6);
    for (Structure structure : ANY_SYMMETRIC) {
      assertThat(Expect.warnings(run(Dense.gram(repeated), structure)))
          .contains(Warning.Kind.SINGULAR);
      assertThat(Expect.warnings(run(Dense.gram(deficient), structure)))
          .contains(Warning.Kind.SINGULAR);
    }
  }

  @Test
  void exactlySingular() {
    double[][] s = Dense.symmetric(order, 7);
    for (double[][] a :
        List.of(
            Dense.of(order, (_, _) -> 1),
            Dense.of(order, (_, _) -> 0),
            Dense.of(order, (i, j) -> i == 7 ? 0 : s[i][j]),
            Dense.of(order, (i, j) -> i == 7 || j == 7 ? 0 : s[i][j]))) {
      LogDet result = run(a, Structure.AUTO);
      assertThat(result.sign()).isZero();
      assertThat(result.logAbsDet()).isEqualTo(Double.NEGATIVE_INFINITY);
    }
  }

  @Test
  void gramMatrixRoundedUntilIndefinite() {
    double[][] gram = Dense.gram(Dense.gaussian(order, order / 3, 8));
    for (ElementType type : List.of(ElementType.FLOAT32, ElementType.FLOAT16)) {
      double[][] a =
          Dense.of(
              order,
              (i, j) ->
                  type == ElementType.FLOAT32
                      ? (float) gram[i][j]
                      : Float.float16ToFloat(Float.floatToFloat16((float) gram[i][j])));
      for (ElementType declared : List.of(type, ElementType.FLOAT64)) {
        MatrixSource stored = new Formula(order, (i, j) -> a[i][j], Layout.ROW_MAJOR, declared);
        LogDet result = Memdet.logDet(stored, options);
        assertThat(result.factorization()).isEqualTo(Factorization.LDL);
        assertThat(result.sign()).isEqualTo(Reference.of(a).sign());
        assertThat(result.logAbsDet()).isCloseTo(Reference.of(a).logAbs(), within(1e-3));
        assertThat(Expect.warnings(result)).contains(Warning.Kind.SLIGHTLY_INDEFINITE);
        assertThat(Expect.warnings(result).contains(Warning.Kind.ILL_CONDITIONED))
            .isEqualTo(declared == type);
      }
      Expect.failure(
          NUMERICAL,
          () -> run(a, Structure.POSITIVE_DEFINITE),
          "pivot ",
          "Structure.SYMMETRIC",
          "Options.withShift");
    }
  }

  @Test
  void namesThePivotThatIsNotPositive() {
    double[][] a = Dense.definite(order, 9);
    a[order - 5][order - 5] = -1;
    Expect.failure(
        NUMERICAL, () -> run(a, Structure.POSITIVE_DEFINITE), "pivot " + (order - 5) + " ");
  }

  @Test
  void oneEntryThatIsNotFinite() {
    for (int[] at : new int[][] {{20, 3}, {3, 20}, {19, 19}, {1, 0}}) {
      for (Structure structure : Structure.values()) {
        double[][] a = Dense.definite(order, 10);
        a[at[0]][at[1]] = at[0] == 19 ? Double.NEGATIVE_INFINITY : Double.NaN;
        Expect.failure(INPUT, () -> run(a, structure), "row " + at[0] + ", column " + at[1] + " ");
      }
    }
  }

  @Test
  void garbageInTheExcludedTriangle() {
    double[][] a = Dense.definite(order, 11);
    Reference reference = Reference.of(a);
    for (Triangle half : Triangle.values()) {
      for (Layout layout : Layout.values()) {
        Dense.Entry entry =
            (i, j) ->
                (half == Triangle.LOWER ? i >= j : i <= j)
                    ? a[i][j]
                    : i % 2 == 0 ? Double.NaN : 1e308;
        for (Structure structure : Structure.values()) {
          MatrixSource matrix = new Formula(order, entry, layout, ElementType.FLOAT64);
          reference.check(
              Memdet.logDet(matrix, options.withTriangle(half).withStructure(structure)),
              Precision.FLOAT64,
              structure);
        }
      }
    }
  }

  @Test
  void ordersZeroOneAndPrime() {
    for (Structure structure : Structure.values()) {
      LogDet empty = run(new double[0][0], structure);
      assertThat(empty.logAbsDet()).isZero();
      assertThat(empty.sign()).isOne();
      assertThat(run(new double[][] {{4}}, structure).logAbsDet())
          .isCloseTo(Math.log(4), within(1e-15));
      assertThat(run(Dense.of(31, (i, j) -> i == j ? 2 : 1), structure).logAbsDet())
          .isCloseTo(Math.log(32), within(1e-13));
    }
  }

  private LogDet run(double[][] a, Structure structure) {
    return Memdet.logDet(Matrices.of(a), options.withStructure(structure));
  }

  private void agrees(double[][] a, List<Structure> structures) {
    Reference reference = Reference.of(a);
    for (Structure structure : structures) {
      LogDet result = run(a, structure);
      reference.check(result, Precision.FLOAT64, structure);
      assertThat(Expect.warnings(result)).isSubsetOf(Warning.Kind.FELL_BACK_TO_LU);
    }
  }
}
