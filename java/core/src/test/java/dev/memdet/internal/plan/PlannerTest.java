package dev.memdet.internal.plan;

import static dev.memdet.MemdetException.Kind.RESOURCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.memdet.LogDet;
import dev.memdet.MatrixSource;
import dev.memdet.Memdet;
import dev.memdet.Options;
import dev.memdet.Plan;
import dev.memdet.Precision;
import dev.memdet.Schedule;
import dev.memdet.Structure;
import dev.memdet.Traffic;
import dev.memdet.internal.run.Driver;
import dev.memdet.internal.store.TileStore;
import dev.memdet.testing.Expect;
import dev.memdet.testing.Formula;
import dev.memdet.testing.ForwardingStore;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Plans against runs, and against the budget. */
class PlannerTest {
  @ParameterizedTest
  @EnumSource(names = {"GENERAL", "POSITIVE_DEFINITE"})
  void aRunDoesWhatItsPlanSays(Structure structure) {
    Random random = new Random(1);
    for (int trial = 0; trial < 40; trial++) {
      int m = 100 + random.nextInt(300);
      Options options =
          Options.defaults()
              .withStructure(structure)
              .withPrecision(trial % 2 == 0 ? Precision.FLOAT64 : Precision.FLOAT32)
              .withSchedule(trial % 5 == 0 ? Schedule.PAPER : Schedule.DEFAULT)
              .withMaxMemory((long) (8.0 * m * m / Math.pow(m / 4.0, random.nextDouble(-0.1, 1))));
      MatrixSource matrix = Formula.of(m, (i, j) -> i == j ? 2 : 1);
      Plan plan = Memdet.plan(matrix, options);
      long[] end = {0};

      LogDet result = new Driver(matrix, options, store -> new Tracked(store, end)).run();

      Traffic traffic = result.report().traffic();
      assertThat(result.logAbsDet())
          .isCloseTo(Math.log(m + 1), within(1e4 * m * options.precision().roundoff()));
      assertThat(result.report().peakMemoryBytes()).isLessThanOrEqualTo(plan.memoryBytes());
      assertThat(plan.memoryBytes()).isLessThanOrEqualTo(plan.budgetBytes());
      assertThat(end[0]).isLessThanOrEqualTo(plan.scratchBytes());
      assertThat(traffic.blockReads()).isEqualTo(plan.traffic().blockReads());
      assertThat(traffic.blockWrites()).isEqualTo(plan.traffic().blockWrites());
      if (options.schedule() == Schedule.DEFAULT) {
        assertThat(traffic.bytesWritten()).isEqualTo(plan.traffic().bytesWritten());
        long diagonalBlocks = structure == Structure.GENERAL ? 0 : 8L * m * plan.blockSize();
        assertThat(traffic.bytesRead() - plan.traffic().bytesRead()).isBetween(0L, diagonalBlocks);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {4000, 16_000, 128_000})
  void atSixtyFourTimesTheBudgetTheDefaultMovesFarLess(int order) {
    Options options = Options.defaults().withMaxMemory((long) order * order / 8);
    Traffic ours = Memdet.plan(order, options.withStructure(Structure.SYMMETRIC)).traffic();
    Traffic paper =
        Memdet.plan(order, options.withStructure(Structure.SYMMETRIC).withSchedule(Schedule.PAPER))
            .traffic();
    assertThat(moved(ours) / moved(paper)).isLessThan(0.55);
    assertThat((double) ours.bytesWritten() / paper.bytesWritten()).isLessThan(0.25);
    assertThat(
            moved(Memdet.plan(order, options).traffic())
                / moved(Memdet.plan(order, options.withSchedule(Schedule.PAPER)).traffic()))
        .isLessThan(1.5);
  }

  @Test
  void aFactorThatIsNotKeptNeedsAboutHalfTheScratch() {
    Options options =
        Options.defaults().withStructure(Structure.SYMMETRIC).withMaxMemory(64_000_000);
    Plan plan = Memdet.plan(100_000, options);
    assertThat((double) plan.scratchBytes() / plan.traffic().bytesWritten()).isBetween(0.5, 0.55);
  }

  @ParameterizedTest
  @CsvSource({"POSITIVE_DEFINITE, 16000, 3", "SYMMETRIC, 16000, 4", "SYMMETRIC, 12000, 3"})
  void ldlTakesFourTilesASideUnlessThatMakesThemSmall(Structure structure, int order, int tiles) {
    Options options =
        Options.defaults()
            .withStructure(structure)
            .withPrecision(Precision.FLOAT32)
            .withMaxMemory((long) order * order);
    assertThat(Memdet.plan(order, options).blocks()).isEqualTo(tiles);
  }

  @Test
  void luTrafficGrowsWithTheCubeOfTheOrder() {
    Options options = Options.defaults().withMaxMemory(64_000_000);
    double growth =
        moved(Memdet.plan(64_000, options).traffic())
            / moved(Memdet.plan(32_000, options).traffic());
    assertThat(growth).isBetween(6.0, 8.5);
  }

  @ParameterizedTest
  @CsvSource({"GENERAL, 5000", "SYMMETRIC, 5000", "GENERAL, 500000", "SYMMETRIC, 500000"})
  void aRefusalNamesABudgetThatIsEnough(Structure structure, int order) {
    for (Schedule schedule : Schedule.values()) {
      Options options = Options.defaults().withStructure(structure).withSchedule(schedule);
      String message =
          org.assertj.core.api.Assertions.catchThrowable(
                  () -> Memdet.plan(order, options.withMaxMemory(100)))
              .getMessage();
      Matcher needed =
          Pattern.compile("100 B is too small.* at least ([\\d.]+) (k|M|)B").matcher(message);
      assertThat(needed.find()).as(message).isTrue();
      long budget =
          Math.round(
              Double.parseDouble(needed.group(1))
                  * Math.pow(1000, List.of("", "k", "M").indexOf(needed.group(2))));
      assertThat(Memdet.plan(order, options.withMaxMemory(budget)).memoryBytes())
          .isLessThanOrEqualTo(budget);
    }
  }

  @Test
  void refusesBeforeReadingAnything() {
    MatrixSource huge =
        Formula.of(
            9_000_000,
            (_, _) -> {
              throw new AssertionError("read");
            });
    Options general = Options.defaults().withStructure(Structure.SYMMETRIC).withThreads(1);
    Expect.failure(
        RESOURCE,
        () -> Memdet.logDet(huge, general.withMaxMemory(2_400_000_000L)),
        "TB of scratch",
        "free");
    Expect.failure(
        RESOURCE, () -> Memdet.logDet(huge, general.withMaxMemory(Long.MAX_VALUE)), "is available");
    Expect.failure(
        RESOURCE, () -> Memdet.logDet(huge, general.withBlocks(2)), "in 2 blocks", "more blocks");
  }

  private static double moved(Traffic traffic) {
    return (double) traffic.bytesRead() + traffic.bytesWritten();
  }

  private static final class Tracked extends ForwardingStore {
    private final long[] end;

    Tracked(TileStore store, long[] end) {
      super(store);
      this.end = end;
    }

    @Override
    public void write(long offset, MemorySegment from) throws IOException {
      end[0] = Math.max(end[0], offset + from.byteSize());
      super.write(offset, from);
    }
  }
}
