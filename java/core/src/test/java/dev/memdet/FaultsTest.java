package dev.memdet;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memdet.internal.run.Driver;
import dev.memdet.testing.Dense;
import dev.memdet.testing.FaultyStore;
import dev.memdet.testing.FaultyStore.Fault;
import dev.memdet.testing.FaultyStore.Script;
import dev.memdet.testing.Formula;
import dev.memdet.testing.Leaks;
import dev.memdet.testing.Runs;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Disks that fail. Each run gives the right answer or a clear error, and leaves nothing behind. */
class FaultsTest {
  @TempDir Path directory;

  @ParameterizedTest
  @EnumSource
  void aCrashAtEveryWriteInTurnResumesToTheSameBits(Runs run) {
    MatrixSource matrix = Matrices.of(run.entries());
    LogDet whole = Memdet.logDet(matrix, run.options().withCheckpoint(directory.resolve("whole")));
    // A banded run makes thousands of writes, so those are sampled.
    int stride = (int) (1 + whole.report().traffic().blockWrites() / 60 * 4);
    for (int write = 0; ; write += stride) {
      Options options = run.options().withCheckpoint(directory.resolve("crash-" + write));
      if (!failsCleanly(matrix, options, new Script(Fault.CRASH, write), whole)) {
        assertThat(write).isPositive();
        return;
      }
      LogDet resumed = Memdet.logDet(matrix, options);
      assertThat(resumed.pivots()).isEqualTo(whole.pivots());
      assertThat(resumed.permutation()).isEqualTo(whole.permutation());
      assertThat(resumed.warnings()).isEqualTo(whole.warnings());
    }
  }

  /** Large enough for the reading and writing threads. */
  @ParameterizedTest
  @EnumSource
  void anyFaultIsAnErrorThatLeaksNothing(Fault fault) throws IOException {
    Random random = new Random(fault.name().hashCode());
    for (Structure structure : List.of(Structure.GENERAL, Structure.SYMMETRIC)) {
      MatrixSource matrix = Formula.of(500, (i, j) -> i == j ? 2 : 1);
      for (Schedule schedule : Schedule.values()) {
        Options options =
            Options.defaults()
                .withStructure(structure)
                .withSchedule(schedule)
                .withBlocks(4)
                .withScratchDirectory(directory);
        LogDet whole = Memdet.logDet(matrix, options);
        assertThat(failsCleanly(matrix, options, new Script(fault, 0), whole)).isTrue();
        for (int trial = 0; trial < 3; trial++) {
          failsCleanly(matrix, options, new Script(fault, random.nextInt(12)), whole);
        }
      }
    }
    assertThat(directory).isEmptyDirectory();
    assertThat(Leaks.mentioning(directory)).isEmpty();
    assertThat(Leaks.threads()).isEmpty();
  }

  @Test
  void tenThousandCallsFromEightThreadsLeaveMemoryAndDescriptorsFlat() throws Exception {
    MatrixSource matrix = Matrices.of(Dense.definite(60, 1));
    double expected = Memdet.logDet(matrix).logAbsDet();
    Callable<Boolean> calls =
        () ->
            IntStream.range(0, 625)
                .allMatch(i -> {
                  Options options =
                      Options.defaults()
                          .withScratchDirectory(directory)
                          .withStructure(i % 2 == 0 ? Structure.GENERAL : Structure.AUTO)
                          .withScratchAccess(
                              i % 3 == 0 ? ScratchAccess.MAPPED : ScratchAccess.POSITIONAL);
                  return Math.abs(
                          Memdet.logDet(matrix, options.withBlocks(i % 5 == 0 ? 2 : 1)).logAbsDet()
                              - expected)
                      < 1e-11;
                });
    long[] descriptors = new long[2];
    long[] resident = new long[2];
    try (ExecutorService pool = Executors.newFixedThreadPool(8)) {
      for (int half = 0; half < 2; half++) {
        for (Future<Boolean> right : pool.invokeAll(Collections.nCopies(8, calls))) {
          assertThat(right.get()).isTrue();
        }
        descriptors[half] = Leaks.descriptors().size();
        resident[half] = Leaks.residentBytes();
      }
    }
    assertThat(descriptors[1]).isLessThanOrEqualTo(descriptors[0]);
    // Losing each call's tile would add 130 MB. The compiler's own memory comes and goes by less.
    assertThat(resident[1] - resident[0]).isLessThan(80_000_000);
    assertThat(Leaks.mentioning(directory)).isEmpty();
  }

  private static boolean failsCleanly(
      MatrixSource matrix, Options options, Script script, LogDet expected) {
    try {
      assertThat(
              new Driver(matrix, options, store -> new FaultyStore(store, script))
                  .run()
                  .logAbsDet())
          .isEqualTo(expected.logAbsDet());
      assertThat(script.hasStruck()).isFalse();
      return false;
    } catch (MemdetException e) {
      assertThat(e.kind()).isEqualTo(MemdetException.Kind.RESOURCE);
      assertThat(e).hasMessageContaining("Check the disk");
      return true;
    } finally {
      assertThat(script.openWindows).hasValue(0);
    }
  }
}
