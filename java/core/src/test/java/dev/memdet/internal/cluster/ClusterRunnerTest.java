package dev.memdet.internal.cluster;

import static dev.memdet.MemdetException.Kind.INPUT;
import static dev.memdet.MemdetException.Kind.NUMERICAL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.memdet.Factor;
import dev.memdet.LogDet;
import dev.memdet.Matrices;
import dev.memdet.MatrixSource;
import dev.memdet.Memdet;
import dev.memdet.Options;
import dev.memdet.Precision;
import dev.memdet.Structure;
import dev.memdet.Warning;
import dev.memdet.testing.Dense;
import dev.memdet.testing.Expect;
import dev.memdet.testing.Formula;
import dev.memdet.testing.MatrixKind;
import dev.memdet.testing.Reference;
import dev.memdet.testing.Runs;
import dev.memdet.testing.StepFolder;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The cluster's side of a run, on threads that start its tasks in whatever order a test likes. */
@Timeout(120)
class ClusterRunnerTest {
  @TempDir Path directory;

  private static LogDet run(WorkerPool pool, double[][] a, Options options) {
    return ClusterRunner.logDet(
        pool, _ -> new Opener.Opened(Matrices.of(a), () -> {}), options, Duration.ofMillis(2));
  }

  private Options in(String name, Options options) {
    return options.withThreads(1).withCheckpoint(directory.resolve(name));
  }

  private StepFolder steps(String name) {
    return new StepFolder(directory.resolve(name));
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "BANDED_LU")
  void writesTheSameBytesAsOneMachineInAnyOrderAndWithRivals(Runs run) throws IOException {
    Options options = in("run", run.options());
    LogDet alone = Memdet.logDet(Matrices.of(run.entries()), options);
    List<ByteBuffer> expected = steps("run").contents();
    WorkerPool twice =
        new ThreadWorkerPool(4, all -> all.stream().flatMap(i -> Stream.of(i, i)).toList());
    WorkerPool backwards = new ThreadWorkerPool(1, List::reversed);
    // The plan takes the whole budget, so these three slots of one process must take turns.
    WorkerPool crowded = new ThreadWorkerPool(3, 3, List::reversed);
    for (WorkerPool pool : List.of(ThreadWorkerPool.inOrder(3), twice, backwards, crowded)) {
      steps("run").dropFrom(0);
      LogDet shared = run(pool, run.entries(), options);

      assertThat(shared.pivots()).isEqualTo(alone.pivots());
      assertThat(shared.warnings()).isEqualTo(alone.warnings());
      assertThat(steps("run").contents()).isEqualTo(expected);
      assertThat(directory.resolve("run").toFile().list())
          .containsOnly("memdet.lock", "memdet.manifest", "memdet.steps");
    }
  }

  @ParameterizedTest
  @EnumSource
  void finishesWhatOneMachineBeganAndLeavesAFactorThatSolves(Runs run) throws IOException {
    MatrixSource matrix = Matrices.of(run.entries());
    LogDet whole = Memdet.logDet(matrix, in("run", run.options()));
    List<ByteBuffer> expected = steps("run").contents();
    steps("run").dropSecondHalf();
    LogDet finished = run(ThreadWorkerPool.inOrder(2), run.entries(), in("run", run.options()));

    assertThat(finished.leadingLogAbsDets()).isEqualTo(whole.leadingLogAbsDets());
    assertThat(steps("run").contents()).isEqualTo(expected);
    try (Factor factor = Memdet.openFactor(directory.resolve("run"), Options.defaults())) {
      assertThat(factor.verify(matrix).passed()).isTrue();
    }
  }

  /** These include restarts for range, for asymmetry and for growth. */
  @ParameterizedTest
  @EnumSource
  void getsEveryKindRightFromTheStart(MatrixKind kind) {
    for (int order : new int[] {0, 1, 23}) {
      double[][] a = kind.build(order, 5);
      LogDet result =
          run(
              ThreadWorkerPool.inOrder(3),
              a,
              in("order" + order, Options.defaults().withBlocks(4)));
      Reference.of(a).check(result, Precision.FLOAT64, kind);
    }
  }

  @Test
  void aSaddlePointFallsBackToPivotsAcrossBlocks() {
    double[][] s = Dense.symmetric(40, 1);
    double[][] a = Dense.of(40, (i, j) -> i < 20 && j < 20 ? 0 : s[i][j]);
    LogDet result =
        run(ThreadWorkerPool.inOrder(3), a, in("run", Options.defaults().withBlocks(4)));
    Reference.of(a).check(result, Precision.FLOAT64, "saddle");
    assertThat(Expect.warnings(result)).containsExactly(Warning.Kind.FELL_BACK_TO_LU);
  }

  @Test
  void aTightBudgetNeedsNoForcedGrid() {
    double[][] a = Runs.BANDED_LU.entries();
    LogDet result =
        run(ThreadWorkerPool.inOrder(2), a, in("run", Options.defaults().withMaxMemory(40_000)));
    Reference.of(a).check(result, Precision.FLOAT64, "tight");
    assertThat(result.report().peakMemoryBytes()).isBetween(1L, 40_000L);
  }

  @Test
  void aDamagedStepIsComputedAgainAndThoseBuiltOnItAreKept() throws IOException {
    Options options = in("run", Options.defaults().withBlocks(5));
    double[][] a = Dense.definite(50, 1);
    LogDet whole = run(ThreadWorkerPool.inOrder(2), a, options);
    List<ByteBuffer> expected = steps("run").contents();
    steps("run").damage(1, 0.1);
    LogDet repaired = run(ThreadWorkerPool.inOrder(2), a, options);

    assertThat(Expect.warnings(repaired)).containsExactly(Warning.Kind.CHECKPOINT_REPAIRED);
    assertThat(repaired.report().flops()).isBetween(1L, whole.report().flops() / 10);
    assertThat(steps("run").contents()).isEqualTo(expected);
  }

  @Test
  void aTasksVerdictEndsTheRunWithItsOwnWords() {
    double[][] a = Dense.definite(40, 1);
    Options options = Options.defaults().withBlocks(4).withStructure(Structure.POSITIVE_DEFINITE);
    a[25][25] = -1;
    Expect.failure(
        NUMERICAL, () -> run(ThreadWorkerPool.inOrder(3), a, in("negative", options)), "pivot 25");
    a[31][2] = Double.NaN;
    Expect.failure(
        INPUT, () -> run(ThreadWorkerPool.inOrder(3), a, in("nan", options)), "row 31, column 2");
  }

  @Test
  void whatAWorkerCannotSeeIsFoundBeforeAnyWork() {
    Path shared = directory.resolve("run");
    WorkerPool blind =
        new ThreadWorkerPool(
            1,
            all -> {
              assertThat(shared.toFile().renameTo(directory.resolve("elsewhere").toFile()))
                  .isTrue();
              return all;
            });
    double[][] a = Dense.definite(5, 1);
    Expect.failure(
        INPUT,
        () -> run(blind, a, in("run", Options.defaults())),
        "cannot see",
        shared.toString(),
        "Options.withCheckpoint");
    assertThat(directory.resolve("elsewhere/memdet.manifest")).doesNotExist();

    String driver = Thread.currentThread().getName();
    Opener uneven =
        _ ->
            new Opener.Opened(
                Formula.of(Thread.currentThread().getName().equals(driver) ? 5 : 6, (_, _) -> 1),
                () -> {});
    Expect.failure(
        INPUT,
        () ->
            ClusterRunner.logDet(
                ThreadWorkerPool.inOrder(1), uneven, in("other", Options.defaults())),
        "order 5 on the driver");
    Expect.failure(
        INPUT,
        () -> run(ThreadWorkerPool.inOrder(1), a, Options.defaults()),
        "Options.withCheckpoint");
  }
}
