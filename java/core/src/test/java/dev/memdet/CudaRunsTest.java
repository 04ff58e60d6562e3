package dev.memdet;

import static dev.memdet.MemdetException.Kind.RESOURCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.memdet.estimate.Slq;
import dev.memdet.testing.Dense;
import dev.memdet.testing.Expect;
import dev.memdet.testing.MatrixKind;
import dev.memdet.testing.Reference;
import dev.memdet.testing.Runs;
import dev.memdet.testing.TestDevice;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Whole runs on the device. */
class CudaRunsTest {
  private static final Options CUDA = Options.defaults().withBackend(Backend.CUDA);

  @TempDir Path directory;

  @BeforeAll
  static void connect() throws Exception {
    TestDevice.connect();
  }

  @ParameterizedTest
  @EnumSource(names = {"DEFINITE", "INDEFINITE", "INDEFINITE_IN_LAST_ROW", "GENERAL"})
  void bothBudgetsAndTheUploadsAreHeldToThePlan(MatrixKind kind) {
    double[][] a = kind.build(200, 1);
    Reference reference = Reference.of(a);
    for (long[] budgets :
        new long[][] {
          {9_000_000, 9_000_000}, {9_000_000, 200_000}, {150_000, 9_000_000}, {14_000, 900_000}
        }) {
      for (Precision precision : Precision.values()) {
        for (Schedule schedule :
            budgets[0] > 14_000 ? List.of(Schedule.values()) : List.of(Schedule.DEFAULT)) {
          // A real cuSOLVER may want more workspace than such small budgets leave.
          long device = TestDevice.IS_REAL ? Long.MAX_VALUE : budgets[1];
          LogDet result =
              Memdet.logDet(
                  Matrices.of(a),
                  CUDA.withMaxMemory(budgets[0])
                      .withMaxDeviceMemory(device)
                      .withPrecision(precision)
                      .withSchedule(schedule));
          reference.check(result, precision, List.of(schedule, budgets[0], budgets[1]));
          Report report = result.report();
          assertThat(result.backend()).isEqualTo(Backend.CUDA);
          assertThat(report.peakMemoryBytes()).isLessThanOrEqualTo(budgets[0]);
          assertThat(report.peakDeviceMemoryBytes()).isBetween(1L, device);
          if (!Expect.warnings(result).contains(Warning.Kind.FELL_BACK_TO_LU)) {
            assertThat(report.uploadedBytes())
                .isBetween(
                    report.plan().uploadBytes() / (schedule == Schedule.PAPER ? 8 : 2),
                    report.plan().uploadBytes());
          }
        }
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void aFactorFromTheDeviceSolvesOnTheHost(Runs run) {
    MatrixSource matrix = Matrices.of(run.entries());
    Options options = run.options().withBackend(Backend.CUDA).withCheckpoint(directory);
    try (Factor factor =
        Memdet.factor(matrix, options.withMaxMemory(run == Runs.BANDED_LU ? 13_500 : 20_000))) {
      assertThat(factor.verify(matrix).passed()).isTrue();
    }
  }

  @Test
  void slqAgreesWithTheHostWhetherOrNotTheMatrixStaysOnTheDevice() {
    MatrixSource matrix = Matrices.of(Dense.definite(120, 2));
    Slq slq = Slq.defaults().withDegree(10).withMaxSamples(4);
    for (long budget : new long[] {40_000, 9_000_000}) {
      assertThat(slq.estimate(matrix, CUDA.withMaxDeviceMemory(budget)).logAbsDet())
          .isCloseTo(slq.estimate(matrix, Options.defaults()).logAbsDet(), within(1e-10));
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"INDEFINITE_IN_LAST_ROW", "GENERAL"})
  void everyCallFailingInTurnIsAnErrorThatLeaksNothing(MatrixKind kind) {
    double[][] a = kind.build(6, 3);
    int failures = 0;
    for (boolean struck = true; struck; ) {
      TestDevice.failAfter(failures);
      try {
        // Only the waits during clean-up, when the answer is already on the host, may fail
        // unnoticed.
        Reference.of(a)
            .check(
                Memdet.logDet(Matrices.of(a), CUDA.withBlocks(2).withMaxMemory(100_000)),
                Precision.FLOAT64,
                failures);
        struck = false;
      } catch (MemdetException e) {
        assertThat(e.kind()).isEqualTo(RESOURCE);
        assertThat(e).hasMessageContaining("Backend.CPU");
        failures++;
      }
      assertThat(TestDevice.failAfter(-1)).isNegative();
      assertThat(TestDevice.liveObjects()).isZero();
    }
    assertThat(failures).isGreaterThan(50);
  }

  @Test
  void aSmallMatrixStaysOnTheHostAndASmallDeviceIsRefused() {
    MatrixSource matrix = Matrices.of(Dense.definite(100, 4));
    assertThat(Memdet.logDet(matrix).backend()).isEqualTo(Backend.CPU);
    Expect.failure(
        RESOURCE,
        () -> Memdet.logDet(matrix, CUDA.withMaxDeviceMemory(100)),
        "100 B on the device",
        "Options.withMaxDeviceMemory");
  }
}
