package dev.memdet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.memdet.testing.Dense;
import dev.memdet.testing.Expect;
import dev.memdet.testing.Formula;
import dev.memdet.testing.MatrixKind;
import dev.memdet.testing.Reference;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Every kind of matrix, crossed with tiny orders, block counts, structures and precisions. */
class CatalogueTest {
  @ParameterizedTest
  @EnumSource
  void agreesWithCompletePivoting(MatrixKind kind) {
    for (int order : new int[] {1, 2, 3, 5, 16, 37}) {
      double[][] a = kind.build(order, order);
      Reference reference = Reference.of(a);
      for (Options options : variations(kind, order)) {
        String label =
            List.of(
                    order,
                    options.structure(),
                    options.schedule(),
                    options.precision(),
                    options.blocks())
                .toString();
        reference.check(Memdet.logDet(Matrices.of(a), options), options.precision(), label);
      }
    }
  }

  private static List<Options> variations(MatrixKind kind, int order) {
    List<Options> all = new ArrayList<>();
    for (Structure structure : kind.structures()) {
      for (Schedule schedule : Schedule.values()) {
        for (Precision precision : Precision.values()) {
          Options options =
              Options.defaults()
                  .withStructure(structure)
                  .withSchedule(schedule)
                  .withPrecision(precision);
          IntStream.of(1, 2, 3, 7)
              .filter(n -> n <= order)
              .mapToObj(options::withBlocks)
              .forEach(all::add);
        }
      }
    }
    return all;
  }

  @Test
  void agreesWithExactArithmeticOnRandomIntegerMatrices() {
    Random random = new Random(1);
    for (int trial = 0; trial < 600; trial++) {
      int n = 1 + random.nextInt(12);
      double density = random.nextDouble(0.2, 1);
      double[][] raw =
          Dense.of(n, (_, _) -> random.nextDouble() < density ? random.nextInt(-3, 4) : 0);
      double[][] a =
          trial % 2 == 0 ? raw : Dense.of(n, (i, j) -> raw[Math.max(i, j)][Math.min(i, j)]);
      BigInteger exact = Reference.exact(a);

      LogDet result =
          Memdet.logDet(Matrices.of(a), Options.defaults().withBlocks(1 + random.nextInt(n)));

      if (exact.signum() == 0) {
        assertThat(Expect.warnings(result)).as("trial %d", trial).contains(Warning.Kind.SINGULAR);
      } else {
        assertThat(result.sign()).as("trial %d", trial).isEqualTo(exact.signum());
        assertThat(result.logAbsDet())
            .isCloseTo(Math.log(exact.abs().doubleValue()), within(1e-10));
        assertThat(Expect.warnings(result))
            .doesNotContain(Warning.Kind.SINGULAR, Warning.Kind.ILL_CONDITIONED);
      }
    }
  }

  /** Large enough for threads, mapped windows, bands, and several panels to a tile. */
  @ParameterizedTest
  @EnumSource(names = {"DEFINITE", "INDEFINITE", "GENERAL"})
  void givesOneAnswerUnderEveryBudget(MatrixKind kind) {
    double[][] a = kind.build(601, 5);
    Reference reference = Reference.of(a);
    for (long budget : new long[] {150_000, 700_000, 2_000_000, 2_800_000, 10_000_000}) {
      for (ScratchAccess access : List.of(ScratchAccess.MAPPED, ScratchAccess.POSITIONAL)) {
        Options options = Options.defaults().withMaxMemory(budget).withScratchAccess(access);
        LogDet result = Memdet.logDet(Matrices.of(a), options);
        assertThat(result.sign()).isEqualTo(reference.sign());
        assertThat(result.logAbsDet())
            .as("budget %d", budget)
            .isCloseTo(reference.logAbs(), within(1e-8));
        assertThat(result.report().peakMemoryBytes()).isLessThanOrEqualTo(budget);
      }
    }
  }

  /** det(I + u·vᵀ) = 1 + vᵀ·u, at an order past the caps on single calls and chunks. */
  @ParameterizedTest
  @CsvSource({"GENERAL, 1", "POSITIVE_DEFINITE, 1", "SYMMETRIC, 2", "AUTO, 3"})
  void handlesALargeRankOneUpdate(Structure structure, int blocks) {
    int m = 4300;
    MatrixSource matrix = Formula.of(m, (i, j) -> (i == j ? 1 : 0) + Math.cos(i) * Math.cos(j));
    double expected =
        Math.log1p(IntStream.range(0, m).mapToDouble(i -> Math.pow(Math.cos(i), 2)).sum());
    LogDet result =
        Memdet.logDet(matrix, Options.defaults().withStructure(structure).withBlocks(blocks));
    assertThat(result.logAbsDet()).isCloseTo(expected, within(1e-10));
    assertThat(result.warnings()).isEmpty();
  }
}
