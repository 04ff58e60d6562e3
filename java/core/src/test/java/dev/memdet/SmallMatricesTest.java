package dev.memdet;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memdet.testing.Dense;
import dev.memdet.testing.Expect;
import dev.memdet.testing.MatrixKind;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Small matrices in one block skip the guards when that is harmless. No one should be able to tell.
 */
class SmallMatricesTest {
  /** A kept factor always takes the guarded path. */
  private static void assertSameAsGuarded(double[][] a, Options options, Object label) {
    sources(a).forEach(source -> assertSameAsGuarded(source, options, label));
  }

  private static void assertSameAsGuarded(MatrixSource a, Options options, Object label) {
    LogDet quick = Memdet.logDet(a, options);
    try (Factor factor = Memdet.factor(a, options)) {
      LogDet guarded = factor.logDet();
      assertThat(Expect.warnings(quick)).as("%s", label).isEqualTo(Expect.warnings(guarded));
      assertThat(quick.factorization()).isEqualTo(guarded.factorization());
      assertThat(quick.inertia()).isEqualTo(guarded.inertia());
      assertThat(quick.permutation()).isEqualTo(guarded.permutation());
      assertThat(quick.leadingLogAbsDets()).isEqualTo(guarded.leadingLogAbsDets());
    }
  }

  private static List<MatrixSource> sources(double[][] a) {
    return List.of(
        Matrices.of(a),
        Matrices.of(flat(a), a.length, Layout.ROW_MAJOR),
        Matrices.of(flat(Dense.transpose(a)), a.length, Layout.COLUMN_MAJOR));
  }

  private static double[] flat(double[][] lines) {
    return Arrays.stream(lines).flatMapToDouble(Arrays::stream).toArray();
  }

  @ParameterizedTest
  @EnumSource
  void everyKindGivesTheGuardedResult(MatrixKind kind) {
    for (Structure structure : kind.structures()) {
      assertSameAsGuarded(
          kind.build(57, 1), Options.defaults().withStructure(structure).withBlocks(1), structure);
    }
  }

  @Test
  void scalesAndShiftsApply() {
    double[][] a = Dense.gaussian(20, 20, 1);
    assertSameAsGuarded(a, Options.defaults().withScale(3), "scale");
    assertSameAsGuarded(a, Options.defaults().withShift(3), "shift");
    assertSameAsGuarded(a, Options.defaults().withDiagonalShift(a[0]), "diagonal");
  }

  @ParameterizedTest
  @CsvSource({"0, 8, 160", "3, 8, 160", "0, 8, 168", "0, 16, 320", "152, -8, 160", "3040, 8, -160"})
  void aSegmentMayHaveAnyOffsetStridesAndByteOrder(int offset, int down, int across) {
    double[][] a = Dense.gaussian(20, 20, 1);
    for (ByteOrder order : List.of(ByteOrder.LITTLE_ENDIAN, ByteOrder.BIG_ENDIAN)) {
      ByteBuffer bytes = ByteBuffer.allocate(6400).order(order);
      for (int at = 0; at < 400; at++) {
        bytes.putDouble(offset + at / 20 * down + at % 20 * across, a[at / 20][at % 20]);
      }
      MatrixSource source =
          Matrices.strided(
              MemorySegment.ofBuffer(bytes), 20, offset, down, across, ElementType.FLOAT64, order);
      assertThat(Memdet.logDet(source).pivots()).isEqualTo(Memdet.logDet(a).pivots());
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
        for (MatrixSource source : sources(a)) {
          Expect.failure(
              MemdetException.Kind.INPUT,
              () -> Memdet.logDet(source, options),
              "row " + at / 14 + ", column " + at % 14);
        }
      }
    }
  }
}
