package dev.memdet;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memdet.testing.Dense;
import dev.memdet.testing.Expect;
import dev.memdet.testing.MatrixKind;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Small matrices in one block skip the guards when that is harmless. No one should be able to tell.
 */
class SmallMatricesTest {
  /** A kept factor always takes the guarded path. */
  private static void assertSameAsGuarded(double[][] a, Options options, Object label) {
    LogDet quick = Memdet.logDet(Matrices.of(a), options);
    try (Factor factor = Memdet.factor(Matrices.of(a), options)) {
      LogDet guarded = factor.logDet();
      assertThat(Expect.warnings(quick)).as("%s", label).isEqualTo(Expect.warnings(guarded));
      assertThat(quick.factorization()).isEqualTo(guarded.factorization());
      assertThat(quick.inertia()).isEqualTo(guarded.inertia());
      assertThat(quick.permutation()).isEqualTo(guarded.permutation());
      assertThat(quick.leadingLogAbsDets()).isEqualTo(guarded.leadingLogAbsDets());
    }
  }

  @ParameterizedTest
  @EnumSource
  void everyKindGivesTheGuardedResult(MatrixKind kind) {
    for (Structure structure : kind.structures()) {
      assertSameAsGuarded(
          kind.build(57, 1), Options.defaults().withStructure(structure).withBlocks(1), structure);
    }
  }

  /** One row comes ever closer to a combination of two others. */
  @Test
  void noWarningIsLostOnTheWayToSingularity() {
    Set<Warning.Kind> seen = new HashSet<>();
    for (int seed = 0; seed < 72; seed++) {
      double[][] x = Dense.gaussian(40, 40, seed);
      double distance = Math.pow(10, -(seed % 18));
      Arrays.setAll(x[seed % 37], k -> x[38][k] - x[39][k] + distance * Math.sin(k * k));
      double[][] signed =
          Dense.product(
              Dense.of(40, (i, k) -> k % 2 == 0 ? x[i][k] : -x[i][k]), Dense.transpose(x));
      assertSameAsGuarded(x, Options.defaults(), seed);
      assertSameAsGuarded(Dense.gram(x), Options.defaults(), seed);
      assertSameAsGuarded(signed, Options.defaults().withTriangle(Triangle.UPPER), seed);
      seen.addAll(Expect.warnings(Memdet.logDet(x)));
    }
    assertThat(seen).contains(Warning.Kind.SINGULAR);
  }

  @ParameterizedTest
  @EnumSource(names = {"DIAGONAL", "DEFINITE", "INDEFINITE", "GENERAL", "UPPER_TRIANGULAR"})
  void anyEntryThatIsNotFiniteIsNamed(MatrixKind kind) {
    for (double bad :
        new double[] {Double.NaN, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY}) {
      for (int at = 0; at < 14 * 14; at++) {
        double[][] a = kind.build(14, 2);
        a[at / 14][at % 14] = bad;
        boolean half = kind.structures().contains(Structure.SYMMETRIC);
        Options options =
            half
                ? Options.defaults()
                    .withTriangle(at / 14 >= at % 14 ? Triangle.LOWER : Triangle.UPPER)
                : Options.defaults();
        Expect.failure(
            MemdetException.Kind.INPUT,
            () -> Memdet.logDet(Matrices.of(a), options),
            "row " + at / 14 + ", column " + at % 14);
      }
    }
  }
}
