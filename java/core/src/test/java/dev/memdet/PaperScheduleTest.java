package dev.memdet;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memdet.testing.Dense;
import dev.memdet.testing.Expect;
import dev.memdet.testing.Formula;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The published schedule against the paper's own tables. */
class PaperScheduleTest {
  private static final Options PAPER = Options.defaults().withSchedule(Schedule.PAPER);

  static IntStream blockCounts() {
    return IntStream.rangeClosed(1, 12);
  }

  @ParameterizedTest
  @MethodSource("blockCounts")
  void generalCountsMatchTheTables(int blocks) {
    double n = blocks;
    check(
        Structure.GENERAL,
        blocks,
        2 * n * n * n / 3 - n * n + 4 * n / 3,
        n * n * n / 3 - 4 * n / 3 - 1,
        n * n - n - 1);
  }

  @ParameterizedTest
  @MethodSource("blockCounts")
  void symmetricCountsMatchTheTables(int blocks) {
    double n = blocks;
    for (Structure structure : List.of(Structure.SYMMETRIC, Structure.POSITIVE_DEFINITE)) {
      check(
          structure,
          blocks,
          n * n * n / 3 - n * n / 2 + 7 * n / 6,
          n * n * n / 6 + n * n / 2 - 11 * n / 3 + 4,
          n * n / 2 + n / 2 - 4);
    }
  }

  private static void check(
      Structure structure, int blocks, double reads, double writes, double scratch) {
    long blockBytes = 5 * 5 * Double.BYTES;
    Report report =
        Memdet.logDet(
                Matrices.of(Dense.definite(5 * blocks, 1)),
                PAPER.withStructure(structure).withBlocks(blocks))
            .report();
    assertThat(report.traffic().blockReads())
        .isEqualTo(Math.round(reads))
        .isEqualTo(report.plan().traffic().blockReads());
    assertThat(report.traffic().blockWrites())
        .isEqualTo(blocks <= 2 ? 0 : Math.round(writes))
        .isEqualTo(report.plan().traffic().blockWrites());
    assertThat(report.peakMemoryBytes() / blockBytes)
        .isEqualTo(blocks == 1 ? 1 : blocks == 2 ? 3 : 4)
        .isEqualTo(report.plan().residentBlocks());
    assertThat(report.plan().scratchBytes() / blockBytes)
        .isEqualTo(blocks <= 2 ? 0 : Math.round(scratch))
        .isEqualTo(report.plan().scratchBlocks());
  }

  @ParameterizedTest
  @CsvSource({
    "8000000, 1",
    "7999999, 2",
    "6000000, 2",
    "5999999, 3",
    "2000000, 4",
    "1999999, 5",
    "320000, 10"
  })
  void choosesItsBlockCountByThePapersRule(long budget, int blocks) {
    assertThat(Memdet.plan(1000, PAPER.withMaxMemory(budget)).blocks()).isEqualTo(blocks);
  }

  @ParameterizedTest
  @CsvSource({"GENERAL, 0", "GENERAL, 1e-14", "SYMMETRIC, 0", "SYMMETRIC, 1e-14"})
  void stopsWherePivotingInsideBlocksBreaksDown(Structure structure, double scale) {
    double[][] s = Dense.symmetric(40, 2);
    MatrixSource matrix = Formula.of(40, (i, j) -> s[i][j] * (Math.max(i, j) < 10 ? scale : 1));
    Expect.failure(
        MemdetException.Kind.NUMERICAL,
        () -> Memdet.logDet(matrix, PAPER.withStructure(structure).withBlocks(4)),
        "Schedule.DEFAULT");
  }
}
