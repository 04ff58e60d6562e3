package dev.memdet.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.memdet.ElementType;
import dev.memdet.Factor;
import dev.memdet.Factorization;
import dev.memdet.LogDet;
import dev.memdet.Matrices;
import dev.memdet.Memdet;
import dev.memdet.MemdetException;
import dev.memdet.Options;
import dev.memdet.Precision;
import dev.memdet.Structure;
import dev.memdet.formats.MatrixFiles;
import dev.memdet.testing.Expect;
import dev.memdet.testing.Formula;
import dev.memdet.testing.MatrixKind;
import dev.memdet.testing.Reference;
import dev.memdet.testing.StepFolder;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(180)
class SparkMemdetTest {
  private static JavaSparkContext spark;
  @TempDir Path directory;

  @BeforeAll
  static void start() {
    spark = new JavaSparkContext(LocalSpark.settings());
  }

  @AfterAll
  static void stop() {
    spark.close();
  }

  private Options options() {
    return Options.defaults().withCheckpoint(directory.resolve("run"));
  }

  @ParameterizedTest
  @CsvSource({
    "DEFINITE, CHOLESKY",
    "INDEFINITE, LDL",
    "GENERAL, LU",
    "ASYMMETRIC_IN_ONE_ENTRY, LU"
  })
  void factorsAFileAndEitherSideFinishesTheOthersRun(MatrixKind kind, Factorization expected)
      throws IOException {
    double[][] a = kind.build(60, 1);
    Path file = directory.resolve("a.npy");
    MatrixFiles.write(file, Matrices.of(a), ElementType.FLOAT64);
    Options options = options().withBlocks(4).withMaxMemory(100_000);
    StepFolder steps = new StepFolder(directory.resolve("run"));

    LogDet result = SparkMemdet.logDet(spark, file, options);
    Reference.of(a).check(result, Precision.FLOAT64, kind);
    assertThat(result.factorization()).isEqualTo(expected);
    assertThat(result.report().peakMemoryBytes()).isBetween(1L, 50_000L);
    steps.dropSecondHalf();
    assertThat(Memdet.logDet(Matrices.of(a), options).pivots()).isEqualTo(result.pivots());
    steps.dropSecondHalf();
    assertThat(SparkMemdet.logDet(spark, file, options).pivots()).isEqualTo(result.pivots());
    try (Factor factor = Memdet.openFactor(directory.resolve("run"), Options.defaults())) {
      assertThat(factor.verify(Matrices.of(a)).passed()).isTrue();
    }
  }

  /** One machine's plan takes the whole budget, which two slots share here. */
  @Test
  void finishesOneMachinesRunWithinTheSameBudget() throws IOException {
    MatrixOpener matrix = () -> Formula.of(400, (i, j) -> i == j ? 2 : 1);
    Options options = options().withMaxMemory(200_000);
    assertThat(Memdet.plan(matrix.open(), options).memoryBytes()).isGreaterThan(100_000);
    Memdet.logDet(matrix.open(), options);
    new StepFolder(directory.resolve("run")).dropSecondHalf();
    assertThat(SparkMemdet.logDet(spark, matrix, options).logAbsDet())
        .isCloseTo(Math.log(401), within(1e-11));
  }

  /** The identity plus all ones. The first try at every third task cannot read it. */
  @Test
  void sparkRetriesTasksThatFailOnAGeneratedMatrix() {
    MatrixOpener flaky =
        () -> {
          TaskContext task = TaskContext.get();
          boolean failing =
              task != null && task.attemptNumber() == 0 && task.partitionId() % 3 == 1;
          return Formula.of(
              600,
              (i, j) -> {
                if (failing) {
                  throw new IllegalStateException("unlucky");
                }
                return i == j ? 1 : 0.5;
              });
        };
    List<Double> progress = new ArrayList<>();
    LogDet result =
        SparkMemdet.logDet(
            spark,
            flaky,
            options().withScale(2).withMaxMemory(1_500_000).withProgress(progress::add));

    assertThat(result.logAbsDet()).isCloseTo(Math.log(601), within(1e-11));
    assertThat(result.report().plan().blocks()).isGreaterThan(1);
    assertThat(progress).isSorted().startsWith(0.0).endsWith(1.0);
  }

  @Test
  void failuresKeepTheirKindAndTheirWords() {
    Options definite = options().withStructure(Structure.POSITIVE_DEFINITE).withBlocks(3);
    Expect.failure(
        MemdetException.Kind.NUMERICAL,
        () ->
            SparkMemdet.logDet(
                spark, () -> Formula.of(30, (i, j) -> i != j ? 0 : 14.5 - i), definite),
        "pivot 15");
    MatrixOpener onlyOnDriver =
        () -> {
          if (TaskContext.get() != null) {
            throw new NoSuchFileException("kernel.npy");
          }
          return Formula.of(3, (_, _) -> 1);
        };
    Expect.failure(
        MemdetException.Kind.INPUT,
        () -> SparkMemdet.logDet(spark, onlyOnDriver, options()),
        "every executor must see",
        "kernel.npy");
    MatrixOpener broken =
        () -> Formula.of(3, (i, _) -> TaskContext.get() == null ? 1 : Math.floorDiv(1, i));
    Expect.failure(
        MemdetException.Kind.RESOURCE,
        () -> SparkMemdet.logDet(spark, broken, options()),
        "Spark gave up",
        "by zero");
  }

  @Test
  void aCancelledRunStopsItsTasksAndCanGoOn() {
    MatrixOpener matrix = () -> Formula.of(100, (i, j) -> i == j ? 2 : 1);
    StepFolder steps = new StepFolder(directory.resolve("run"));
    Options options = options().withBlocks(10);
    assertThatThrownBy(() ->
            SparkMemdet.logDet(spark, matrix, options.withCancellation(() -> steps.count() > 2)))
        .isInstanceOf(CancellationException.class);
    assertThat(SparkMemdet.logDet(spark, matrix, options).logAbsDet())
        .isCloseTo(Math.log(101), within(1e-12));
  }
}
