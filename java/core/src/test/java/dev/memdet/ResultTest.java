package dev.memdet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.memdet.testing.Dense;
import dev.memdet.testing.Expect;
import dev.memdet.testing.Formula;
import dev.memdet.testing.MatrixKind;
import dev.memdet.testing.Reference;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** What a result holds beside the value. */
class ResultTest {
  @ParameterizedTest
  @CsvSource({
    "DEFINITE, DEFAULT",
    "INDEFINITE, DEFAULT",
    "GENERAL, DEFAULT",
    "INDEFINITE, PAPER",
    "GENERAL, PAPER"
  })
  void minorsAreThoseOfThePermutedMatrix(MatrixKind kind, Schedule schedule) {
    double[][] a = kind.build(30, 1);
    LogDet result =
        Memdet.logDet(Matrices.of(a), Options.defaults().withBlocks(3).withSchedule(schedule));
    int[] p = result.permutation();
    boolean both = result.factorization() != Factorization.LU;

    assertThat(p).containsExactlyInAnyOrder(IntStream.range(0, 30).toArray());
    for (int k = 1; k <= 30; k++) {
      double expected = Reference.of(Dense.of(k, (i, j) -> a[p[i]][both ? p[j] : j])).logAbs();
      assertThat(result.leadingLogAbsDets()[k - 1]).isCloseTo(expected, within(1e-9));
    }
    assertThat(Arrays.stream(result.pivots()).map(pivot -> Math.log(Math.abs(pivot))).sum())
        .isCloseTo(result.logAbsDet(), within(1e-10));
  }

  @Test
  void aDefiniteMatrixIsNeverPermuted() {
    double[][] a = MatrixKind.DEFINITE_GRADED.build(30, 1);
    LogDet result =
        Memdet.logDet(Matrices.of(a), Options.defaults().withStructure(Structure.SYMMETRIC));
    assertThat(result.permutation()).isSorted();
    assertThat(result.factorization()).isEqualTo(Factorization.LDL);
    assertThat(Memdet.logDet(a).factorization()).isEqualTo(Factorization.CHOLESKY);
  }

  @Test
  void inertiaFollowsSylvestersLaw() {
    double[][] x = Dense.gaussian(40, 40, 2);
    double[][] signed = Dense.of(40, (i, j) -> x[i][j] * (j < 13 ? -1 : 1));
    double[][] a = Dense.product(signed, Dense.transpose(x));
    assertThat(Memdet.logDet(Matrices.of(a), Options.defaults().withBlocks(2)).inertia())
        .contains(new Inertia(27, 13, 0));
    assertThat(Memdet.logDet(x).inertia()).isEmpty();
  }

  @Test
  void scalesThenShifts() {
    double[][] a = Dense.gaussian(20, 20, 3);
    double[][] before = Dense.of(20, (i, j) -> a[i][j]);
    double[] vector = IntStream.range(0, 20).asDoubleStream().toArray();
    Options options =
        Options.defaults().withScale(-2.5).withShift(0.75).withDiagonalShift(vector).withBlocks(3);

    LogDet result = Memdet.logDet(Matrices.of(a), options);

    Reference.of(Dense.of(20, (i, j) -> -2.5 * a[i][j] + (i == j ? 0.75 + i : 0)))
        .check(result, Precision.FLOAT64, "shifted");
    assertThat(a).isDeepEqualTo(before);
  }

  @Test
  void saysWhenItFallsBackToLu() {
    LogDet result =
        Memdet.logDet(
            Matrices.of(new double[][] {{1e-9, 1}, {1, 1}}), Options.defaults().withBlocks(2));
    assertThat(result.factorization()).isEqualTo(Factorization.LU);
    assertThat(Expect.warnings(result)).containsExactly(Warning.Kind.FELL_BACK_TO_LU);
  }

  @ParameterizedTest
  @EnumSource
  void badScalingAloneIsNoCauseForWarning(Structure structure) {
    double[][] d = Dense.definite(50, 4);
    MatrixSource graded = Formula.of(50, (i, j) -> d[i][j] * Math.pow(10, -(i + j)));
    LogDet result =
        Memdet.logDet(graded, Options.defaults().withStructure(structure).withBlocks(3));
    assertThat(result.logAbsDet())
        .isCloseTo(Reference.of(d).logAbs() - 50 * 49 * Math.log(10), within(1e-8));
    assertThat(result.warnings()).isEmpty();
  }

  @Test
  void narrowStorageAloneIsNoCauseForWarning() {
    double[][] d = Dense.definite(300, 5);
    assertThat(
            Memdet.logDet(
                    new Formula(300, (i, j) -> d[i][j], Layout.ROW_MAJOR, ElementType.FLOAT16))
                .warnings())
        .isEmpty();
  }

  /** Partial pivoting doubles the last columns at every step, until rounding swamps them. */
  @Test
  void recoversWhenPartialPivotingItselfIsUnstable() {
    double[][] g = Dense.gaussian(100, 100, 6);
    double[][] a = Dense.of(100, (i, j) -> j >= 98 ? g[i][j] : i == j ? 1 : i > j ? -1 : 0);
    LogDet result = Memdet.logDet(a);
    Reference.of(a).check(result, Precision.FLOAT64, "growth");
    assertThat(result.warnings()).isEmpty();
  }

  @Test
  void optionsAreValuesThatListWhatWasSet() {
    Options options = Options.defaults().withShift(0.5).withDiagonalShift(new double[] {1, 2});
    assertThat(options)
        .isEqualTo(Options.defaults().withDiagonalShift(new double[] {1, 2}).withShift(0.5))
        .hasSameHashCodeAs(options.withScale(1))
        .isNotEqualTo(options.withDiagonalShift(new double[] {1, 3}))
        .hasToString("Options[shift=0.5, diagonalShift=2 numbers]");
  }

  @Test
  void reportsItsWork() {
    Report report =
        Memdet.logDet(Matrices.of(Dense.definite(300, 7)), Options.defaults().withBlocks(3))
            .report();
    assertThat((double) report.flops()).isCloseTo(300 * 300 * 300 / 3.0, withinPercentage(1));
    assertThat(List.of(report.computeSeconds(), report.readSeconds(), report.writeSeconds()))
        .allMatch(seconds -> seconds > 0);
  }
}
