package dev.memdet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.assertj.core.api.Assertions.within;

import dev.memdet.testing.Dense;
import dev.memdet.testing.Expect;
import dev.memdet.testing.Formula;
import dev.memdet.testing.Reference;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Scales of rows and columns, triangular matrices and pivot growth, against closed forms. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ScalingTest {
  private static final double LN_2 = Math.log(2);
  private static final Options FLOAT32 = Options.defaults().withPrecision(Precision.FLOAT32);

  @Test
  void diagonalsOfAnyRange() {
    expect(diagonal(0x1p-110, 0x1p70), FLOAT32, 1, -40 * LN_2, 1e-5);
    expect(diagonal(1e-305, 1e10), Options.defaults(), 1, -295 * Math.log(10), 1e-12);
    expect(diagonal(1e-40, 1, 1), FLOAT32, 1, -40 * Math.log(10), 1e-5);
    expect(diagonal(-1e300, 0x1p-1074, 3), FLOAT32, -1, Math.log(3e300) - 1074 * LN_2, 1e-5);
  }

  @Test
  void aRowThatMisleadsPartialPivoting() {
    expect(
        new double[][] {{2, 2e20, 2e20}, {1, 1, 2}, {1, 2, 1}},
        Options.defaults(),
        1,
        Math.log(4e20),
        1e-12);
  }

  @ParameterizedTest
  @CsvSource({"FLOAT64, 12", "FLOAT64, 100", "FLOAT64, 490", "FLOAT32, 12", "FLOAT32, 100"})
  void scalingByPowersOfTwoOnlyAddsTheirLogarithms(Precision precision, int widest) {
    Random random = new Random(widest);
    for (int trial = 0; trial < 24; trial++) {
      int n = random.nextInt(2, 50);
      int kind = trial % 6;
      double[][] plain =
          kind < 3
              ? Dense.gaussian(n, n, trial)
              : kind < 5 ? Dense.symmetric(n, trial) : Dense.definite(n, trial);
      int[] rows =
          random.ints(n, -widest, widest + 1).map(power -> kind == 1 ? 0 : power).toArray();
      int[] columns =
          kind > 3
              ? rows
              : random.ints(n, -widest, widest + 1).map(power -> kind == 0 ? 0 : power).toArray();
      Reference reference = Reference.of(plain);
      expect(
          Dense.of(n, (i, j) -> Math.scalb(plain[i][j], rows[i] + columns[j])),
          Options.defaults().withPrecision(precision),
          reference.sign(),
          reference.logAbs() + LN_2 * (IntStream.of(rows).sum() + IntStream.of(columns).sum()),
          1e-10 + 30 * precision.roundoff() * reference.condition());
    }
  }

  @Test
  void anOrdinaryMatrixIsReadOnce() {
    for (double[][] a :
        List.of(Dense.gaussian(300, 300, 1), Dense.symmetric(300, 1), Dense.definite(300, 1))) {
      assertThat(Memdet.logDet(Matrices.of(a)).report().traffic().bytesRead())
          .isLessThan(8 * 400 * 300);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aTriangularMatrixGivesItsDiagonalsProduct(boolean lower) {
    Random random = new Random(1);
    double[][] a = Dense.of(100, (i, j) -> (lower ? i >= j : i <= j) ? random.nextDouble() : 0);
    expect(
        a,
        Options.defaults(),
        1,
        IntStream.range(0, 100).mapToDouble(i -> Math.log(a[i][i])).sum(),
        1e-12);
    assertThat(Memdet.logDet(Matrices.of(a), Options.defaults().withBlocks(2)).report().flops())
        .isZero();
  }

  /** Wilkinson's matrix doubles its last column at every step of partial pivoting. */
  @ParameterizedTest
  @ValueSource(ints = {30, 60, 300, 1100})
  void recoversFromWilkinsonsGrowth(int n) {
    expect(
        Dense.of(n, (i, j) -> i == j || j == n - 1 ? 1 : i > j ? -1 : 0),
        Options.defaults(),
        1,
        (n - 1) * LN_2,
        1e-8);
  }

  /**
   * Wright's matrix, from multiple shooting: det = det(I + exp(60·M)), where M has eigenvalues 5/6
   * and −7/6.
   */
  @Test
  void recoversFromWrightsGrowth() {
    double same = -(Math.exp(0.25) + Math.exp(-0.35)) / 2;
    double other = -(Math.exp(0.25) - Math.exp(-0.35)) / 2;
    double[][] a =
        Dense.of(
            402,
            (i, j) ->
                i == j || j - i == 400
                    ? 1
                    : i / 2 != j / 2 + 1 ? 0 : i % 2 == j % 2 ? same : other);
    expect(a, Options.defaults(), 1, 50, 1e-8);
  }

  @Test
  void aScaledSingularMatrixIsStillSingular() {
    double[][] gram = Dense.gram(Dense.gaussian(30, 29, 1));
    for (int blocks = 1; blocks <= 3; blocks++) {
      LogDet result =
          Memdet.logDet(
              Matrices.of(Dense.of(30, (i, j) -> Math.scalb(gram[i][j], 7 * i))),
              Options.defaults().withBlocks(blocks));
      assertThat(Expect.warnings(result)).contains(Warning.Kind.SINGULAR);
    }
  }

  @Test
  void aBreakdownWithoutPivotingNamesItsRow() {
    double[][] repeated = {{4, 2, 2, 1}, {2, 2, 2, 0}, {2, 2, 2, 0}, {1, 0, 0, 3}};
    for (int blocks = 1; blocks <= 4; blocks++) {
      Options options = Options.defaults().withPivoting(false).withBlocks(blocks);
      MemdetException failure =
          catchThrowableOfType(
              MemdetException.class, () -> Memdet.logDet(Matrices.of(repeated), options));
      assertThat(failure.kind()).isEqualTo(MemdetException.Kind.NUMERICAL);
      assertThat(failure.row()).hasValue(2);
      assertThat(failure.remedies()).containsExactly(Remedy.SHIFT);
    }
  }

  @Test
  void aTinyBudgetDrawsAWarningBeforeAnyWork() {
    List<Warning> early = new ArrayList<>();
    ProgressListener listener =
        new ProgressListener() {
          @Override
          public void onProgress(double fraction) {
            throw new CancellationException();
          }

          @Override
          public void onWarning(Warning warning) {
            early.add(warning);
          }
        };
    MatrixSource a = Formula.of(1000, (i, j) -> Math.sin(i * 3.0 + j * j));
    for (long budget : new long[] {1_000_000, 20_000}) {
      assertThat(early).isEmpty();
      assertThatThrownBy(() ->
              Memdet.logDet(a, Options.defaults().withMaxMemory(budget).withProgress(listener)))
          .isInstanceOf(CancellationException.class);
    }
    assertThat(early).extracting(Warning::kind).containsExactly(Warning.Kind.SMALL_BUDGET);
  }

  /** At several block counts, with the factor kept and not. */
  private static void expect(double[][] a, Options options, int sign, double logAbs, double error) {
    for (int blocks : new int[] {1, 2, 5}) {
      try (Factor factor = Memdet.factor(Matrices.of(a), options.withBlocks(blocks))) {
        for (LogDet result :
            List.of(factor.logDet(), Memdet.logDet(Matrices.of(a), options.withBlocks(blocks)))) {
          assertThat(result.sign()).isEqualTo(sign);
          assertThat(result.logAbsDet()).isCloseTo(logAbs, within(error));
          assertThat(Expect.warnings(result)).isSubsetOf(Warning.Kind.FELL_BACK_TO_LU);
        }
      }
    }
  }

  private static double[][] diagonal(double... entries) {
    return Dense.of(entries.length, (i, j) -> i == j ? entries[i] : 0);
  }

  @Test
  void aLargeIndefiniteMatrixIsNotSingularInFloat32() {
    double[][] a = Dense.symmetric(4000, 2);
    LogDet narrow = Memdet.logDet(Matrices.of(a), FLOAT32.withBlocks(7));
    assertThat(Expect.warnings(narrow)).doesNotContain(Warning.Kind.SINGULAR);
    assertThat(narrow.logAbsDet()).isCloseTo(Memdet.logDet(a).logAbsDet(), within(0.1));
  }
}
