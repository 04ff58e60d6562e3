package dev.memdet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.memdet.testing.Dense;
import dev.memdet.testing.Expect;
import dev.memdet.testing.Formula;
import dev.memdet.testing.MatrixKind;
import dev.memdet.testing.Reference;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** LU in budgets that have room for wide slabs, or for the whole matrix. */
class WideSlabsTest {
  private static final int ORDER = 901;
  private static final double[][] A = Dense.gaussian(ORDER, ORDER, 1);
  private static final Reference REFERENCE = Reference.of(A);
  private static final Options GENERAL = Options.defaults().withStructure(Structure.GENERAL);

  @ParameterizedTest
  @CsvSource({
    "FLOAT64, 0.30, 2, ROW_MAJOR",
    "FLOAT64, 0.30, 1, COLUMN_MAJOR",
    "FLOAT64, 0.95, 2, COLUMN_MAJOR",
    "FLOAT64, 1.20, 2, COLUMN_MAJOR",
    "FLOAT64, 1.20, 1, ROW_MAJOR",
    "FLOAT32, 0.45, 2, ROW_MAJOR",
    "FLOAT32, 1.20, 2, ROW_MAJOR"
  })
  void agreesWithTheReferenceAndWithItsPlan(
      Precision precision, double share, int threads, Layout layout) {
    Options options = holding(share, precision).withThreads(threads);
    LogDet result =
        Memdet.logDet(new Formula(ORDER, (i, j) -> A[i][j], layout, ElementType.FLOAT64), options);
    assertThat(result.sign()).isEqualTo(REFERENCE.sign());
    assertThat(result.logAbsDet())
        .isCloseTo(REFERENCE.logAbs(), within(30 * REFERENCE.condition() * precision.roundoff()));
    Plan plan = result.report().plan();
    assertThat(plan.blocks() == 1).isEqualTo(share > 1);
    assertThat(result.report().traffic()).isEqualTo(plan.traffic());
    assertThat(result.report().peakMemoryBytes()).isLessThanOrEqualTo(plan.memoryBytes());
  }

  @ParameterizedTest
  @EnumSource(
      names = {
        "GENERAL_NEAR_OVERFLOW",
        "GENERAL_NEAR_UNDERFLOW",
        "UPPER_TRIANGULAR",
        "LOWER_TRIANGULAR",
        "DEFINITE_GRADED"
      })
  void takesTheHardKinds(MatrixKind kind) {
    double[][] a = kind.build(389, 1);
    Reference reference = Reference.of(a);
    for (long budget : new long[] {900_000, 2_000_000}) {
      reference.check(
          Memdet.logDet(Matrices.of(a), GENERAL.withMaxMemory(budget)), Precision.FLOAT64, budget);
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.3, 1.2})
  void pivotsAlikeInEveryPlan(double share) {
    LogDet narrow = Memdet.logDet(Matrices.of(A), GENERAL.withBlocks(3));
    LogDet wide = Memdet.logDet(Matrices.of(A), holding(share, Precision.FLOAT64));
    assertThat(wide.permutation()).isEqualTo(narrow.permutation());
    assertThat(wide.pivots()).containsExactly(narrow.pivots(), within(1e-8));
    assertThat(wide.warnings()).isEmpty();
  }

  /** The last column is a mix of two from the first slab, so only the probes can tell. */
  @ParameterizedTest
  @ValueSource(doubles = {0.3, 1.2})
  void warnsOfADependentColumn(double share) {
    double[][] a =
        Dense.of(ORDER, (i, j) -> j < ORDER - 1 ? A[i][j] : 0.3 * A[i][0] - 0.7 * A[i][5]);
    assertThat(Memdet.logDet(Matrices.of(a), holding(share, Precision.FLOAT64)).warnings())
        .extracting(Warning::kind)
        .containsExactly(Warning.Kind.SINGULAR);
  }

  @Test
  void namesABadEntryByItsOwnRowAndColumn() {
    double[][] a = Dense.of(ORDER, (i, j) -> i == 7 && j == 850 ? Double.NaN : A[i][j]);
    Expect.failure(
        MemdetException.Kind.INPUT,
        () -> Memdet.logDet(Matrices.of(a), holding(0.3, Precision.FLOAT64)),
        "row 7, column 850");
  }

  @Test
  void everyPlanFitsItsBudget() {
    Random random = new Random(1);

    for (int trial = 0; trial < 300; trial++) {
      int order = (int) Math.pow(10, random.nextDouble(2.4, 5));
      long budget = (long) (8.0 * order * order * Math.pow(16, random.nextDouble(-1, 0.1)));
      Plan plan = Memdet.plan(order, GENERAL.withMaxMemory(budget));
      assertThat(plan.memoryBytes()).isLessThanOrEqualTo(budget);
    }
  }

  private static Options holding(double share, Precision precision) {
    return GENERAL
        .withPrecision(precision)
        .withMaxMemory((long) (share * ORDER * ORDER * precision.bytes()));
  }
}
