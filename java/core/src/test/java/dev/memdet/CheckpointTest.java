package dev.memdet;

import static dev.memdet.MemdetException.Kind.INPUT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.memdet.internal.plan.ExecutionPlan;
import dev.memdet.internal.plan.Slabs;
import dev.memdet.testing.Dense;
import dev.memdet.testing.Expect;
import dev.memdet.testing.Formula;
import dev.memdet.testing.Reference;
import dev.memdet.testing.Runs;
import dev.memdet.testing.StepFolder;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class CheckpointTest {
  private static final double[][] A = Dense.definite(30, 1);

  @TempDir Path directory;

  private Options options() {
    return Options.defaults().withBlocks(3).withCheckpoint(directory);
  }

  @ParameterizedTest
  @EnumSource
  void aFinishedRunIsNotComputedAgainAndItsPlanWasRight(Runs run) {
    MatrixSource matrix = Matrices.of(run.entries());
    LogDet first = Memdet.logDet(matrix, run.options().withCheckpoint(directory));
    LogDet second = Memdet.logDet(matrix, run.options().withCheckpoint(directory));
    assertThat(second.leadingLogAbsDets()).isEqualTo(first.leadingLogAbsDets());
    assertThat(second.report().flops()).isZero();
    Reference.of(run.entries()).check(second, run.options().precision(), run);
    if (run != Runs.FALLBACK) {
      assertThat(first.report().traffic().bytesWritten())
          .isEqualTo(first.report().plan().traffic().bytesWritten());
    }
    boolean banded =
        ((ExecutionPlan) first.report().plan()).tiling() instanceof Slabs slabs
            && slabs.bands().count() > 1;
    assertThat(banded).isEqualTo(run == Runs.BANDED_LU);
  }

  @ParameterizedTest
  @EnumSource
  void aCorruptTileIsFoundAndComputedAgain(Runs run) throws IOException {
    MatrixSource matrix = Matrices.of(run.entries());
    Options options = run.options().withCheckpoint(directory);
    LogDet whole = Memdet.logDet(matrix, options);
    StepFolder steps = new StepFolder(directory);
    List<ByteBuffer> original = steps.contents();
    Random random = new Random(1);
    for (int trial = 0; trial < 4; trial++) {
      steps.damage(random.nextInt(steps.count()), random.nextDouble());
      Expect.failure(INPUT, () -> Memdet.openFactor(directory, Options.defaults()), "corrupt tile");

      LogDet repaired = Memdet.logDet(matrix, options);

      assertThat(repaired.pivots()).isEqualTo(whole.pivots());
      assertThat(Expect.warnings(repaired)).contains(Warning.Kind.CHECKPOINT_REPAIRED);
      assertThat(repaired.report().flops()).isLessThan(whole.report().flops());
      assertThat(steps.contents()).isEqualTo(original);
    }
  }

  @Test
  void aTornOrMissingStepIsAllThatIsLost() throws IOException {
    LogDet whole = Memdet.logDet(Matrices.of(A), options());
    StepFolder steps = new StepFolder(directory);
    List<ByteBuffer> original = steps.contents();
    for (int step = 0; step < original.size(); step++) {
      byte[] bytes = Files.readAllBytes(steps.file(step));
      Files.write(steps.file(step), Arrays.copyOf(bytes, step * 331 % bytes.length));
      Expect.failure(INPUT, () -> Memdet.openFactor(directory, Options.defaults()), "corrupt");
      assertThat(Memdet.logDet(Matrices.of(A), options()).pivots()).isEqualTo(whole.pivots());
      Files.delete(steps.file(step));
      Expect.failure(INPUT, () -> Memdet.openFactor(directory, Options.defaults()), "not finished");
      assertThat(Memdet.logDet(Matrices.of(A), options()).report().flops())
          .isLessThan(whole.report().flops() / 2);
      assertThat(steps.contents()).isEqualTo(original);
    }
  }

  /** The file is whole and has the right shape, but comes from another matrix. */
  @Test
  void aStepThatWasBuiltOnOtherBitsIsNeverUsed(@TempDir Path other) throws IOException {
    LogDet whole = Memdet.logDet(Matrices.of(A), options());
    Memdet.logDet(Matrices.of(Dense.definite(30, 2)), options().withCheckpoint(other));
    Files.copy(
        new StepFolder(other).file(3),
        new StepFolder(directory).file(3),
        StandardCopyOption.REPLACE_EXISTING);

    Expect.failure(INPUT, () -> Memdet.openFactor(directory, Options.defaults()), "step 3");
    assertThat(Memdet.logDet(Matrices.of(A), options()).pivots()).isEqualTo(whole.pivots());
  }

  @Test
  void anotherMatrixOrOtherOptionsAreRefusedAndNothingIsLost() {
    Options stopping =
        options()
            .withProgress(fraction -> {
              if (fraction > 0.5) {
                throw new CancellationException();
              }
            });
    assertThatThrownBy(() -> Memdet.logDet(Matrices.of(A), stopping))
        .isInstanceOf(CancellationException.class);

    MatrixSource changed = Formula.of(30, (i, j) -> i + j == 58 ? Math.nextUp(A[i][j]) : A[i][j]);
    Expect.failure(INPUT, () -> Memdet.logDet(changed, options()), "matrix has changed");
    Expect.failure(
        INPUT,
        () -> Memdet.logDet(Matrices.of(A), options().withShift(1)),
        "shift was 0.0, not 1.0");
    Expect.failure(
        INPUT, () -> Memdet.logDet(Matrices.of(A), options().withBlocks(2)), "num-blocks");
    Expect.failure(
        INPUT,
        () -> Memdet.logDet(Matrices.of(A), options().withSchedule(Schedule.PAPER)),
        "Schedule.DEFAULT");

    // The same entries in the other layout are the same matrix.
    LogDet resumed = Memdet.logDet(Formula.of(30, (i, j) -> A[i][j]), options());
    Reference.of(A).check(resumed, Precision.FLOAT64, "resumed");
    assertThat(resumed.report().flops()).isLessThan(30 * 30 * 30 / 3);
  }

  @Test
  void aTinyTileDoesNotMakeAResumedRunStartAgain() throws IOException {
    MatrixSource matrix = Formula.of(30, (i, j) -> i == j ? 2 : 1e-35);
    Options narrow = options().withPrecision(Precision.FLOAT32);
    LogDet whole = Memdet.logDet(matrix, narrow);
    new StepFolder(directory).damage(1, 0.1);
    assertThat(Memdet.logDet(matrix, narrow).report().flops())
        .isBetween(1L, whole.report().flops() / 2);
  }

  @Test
  void someoneElsesFilesAreNeverTouched() throws IOException {
    Path thesis = Files.writeString(directory.resolve("thesis.tex"), "precious");
    Expect.failure(INPUT, () -> Memdet.logDet(Matrices.of(A), options()), "thesis.tex");
    assertThat(directory.toFile().list()).containsExactly("thesis.tex");
    assertThat(thesis).hasContent("precious");
  }

  @Test
  void aWriterExcludesAllOthersButReadersShare() {
    try (Factor writer = Memdet.factor(Matrices.of(A), options())) {
      Expect.failure(INPUT, () -> Memdet.logDet(Matrices.of(A), options()), "in use");
      Expect.failure(INPUT, () -> Memdet.openFactor(directory, Options.defaults()), "in use");
      assertThat(writer.logDet().sign()).isOne();
    }
    try (Factor one = Memdet.openFactor(directory, Options.defaults());
        Factor other = Memdet.openFactor(directory, Options.defaults())) {
      assertThat(one.solve(A[0])).isEqualTo(other.solve(A[0]));
    }
  }

  @Test
  void aNewerOrDamagedManifestIsRefused() throws IOException {
    Memdet.logDet(Matrices.of(A), options());
    Path manifest = directory.resolve("memdet.manifest");
    String text = Files.readString(manifest);
    Files.writeString(manifest, text.replace("format 2", "format 3"));
    Expect.failure(INPUT, () -> Memdet.logDet(Matrices.of(A), options()), "format 3", "Upgrade");
    Files.writeString(manifest, text.replace("scaling=NONE", "scaling=EQUILIBRATED"));
    Expect.failure(INPUT, () -> Memdet.openFactor(directory, Options.defaults()), "corrupt");
  }

  @Test
  void aResumedRunSaysSoAndTakesAnyBudgetThatItsTilesFit() throws IOException {
    MatrixSource a = Matrices.of(Dense.definite(90, 1));
    Options options = Options.defaults().withCheckpoint(directory);
    LogDet first = Memdet.logDet(a, options.withMaxMemory(12_000));
    assertThat(first.report().resumedFraction()).isZero();
    new StepFolder(directory).dropSecondHalf();
    MemdetException refusal =
        catchThrowableOfType(
            MemdetException.class, () -> Memdet.logDet(a, options.withMaxMemory(5000)));
    assertThat(refusal).hasMessageContaining("checkpoint's tiles need");
    LogDet resumed = Memdet.logDet(a, options.withMaxMemory(refusal.bytesNeeded().orElseThrow()));
    assertThat(resumed.logAbsDet()).isEqualTo(first.logAbsDet());
    assertThat(resumed.report().resumedFraction()).isBetween(0.1, 0.9);
    assertThat(Memdet.logDet(a, options).report().resumedFraction()).isEqualTo(1);
  }

  /** Each directory was written by the first release of its format, and must never be again. */
  @ParameterizedTest
  @CsvSource({"1, CHOLESKY", "1, LDL", "1, LU", "2, CHOLESKY", "2, RESCALED_FLOAT32"})
  void everyFormatStillOpensAndResumes(int format, Runs run) throws IOException {
    Path fixture =
        Path.of("src/test/resources/checkpoint-" + format, run.name().toLowerCase(Locale.ROOT));
    try (Stream<Path> files = Files.walk(fixture)) {
      for (Path file : files.skip(1).toList()) {
        Files.copy(file, directory.resolve(fixture.relativize(file)));
      }
    }
    double[][] a = run.entries();
    try (Factor factor = Memdet.openFactor(directory, Options.defaults())) {
      Reference.of(a).check(factor.logDet(), run.options().precision(), run);
      assertThat(factor.verify(Matrices.of(a)).passed()).isTrue();
    }
    if (run == Runs.CHOLESKY || run == Runs.LDL) {
      double[][] bordered =
          Dense.of(43, (i, j) -> Math.max(i, j) < 40 ? a[i][j] : i == j ? 50 : 0.1);
      Reference.of(bordered)
          .check(
              Memdet.logDet(Matrices.of(bordered), Options.defaults().withExtension(directory)),
              Precision.FLOAT64,
              run);
    }
    new StepFolder(directory).dropSecondHalf();
    LogDet resumed = Memdet.logDet(Matrices.of(a), run.options().withCheckpoint(directory));
    Reference.of(a).check(resumed, run.options().precision(), run);
    assertThat(resumed.report().resumedFraction()).isPositive();
  }
}
