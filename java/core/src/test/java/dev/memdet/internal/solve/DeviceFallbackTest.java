package dev.memdet.internal.solve;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memdet.Backend;
import dev.memdet.Factor;
import dev.memdet.LogDet;
import dev.memdet.Matrices;
import dev.memdet.Memdet;
import dev.memdet.MemdetException;
import dev.memdet.Options;
import dev.memdet.Precision;
import dev.memdet.testing.Dense;
import dev.memdet.testing.Expect;
import dev.memdet.testing.Reference;
import dev.memdet.testing.TestDevice;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DeviceFallbackTest {
  private static final double[][] A = Dense.symmetric(90, 1);

  @TempDir Path directory;

  @BeforeAll
  static void connect() throws Exception {
    TestDevice.connect();
  }

  @AfterEach
  void repair() {
    System.clearProperty("memdet.cuda_ldl");
    TestDevice.distort(0);
    TestDevice.failAfter(-1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"device", "host"})
  void aSoundDeviceIsUsedWithOrWithoutItsOwnLdl(String ldl) {
    System.setProperty("memdet.cuda_ldl", ldl);
    assertThat(Memdet.environment().checkDevice()).isEmpty();
    assertThat(run(Optional.empty()).backend()).isEqualTo(Backend.CUDA);
  }

  @Test
  void wrongProductsFailTheCheckAndTheVerification() {
    TestDevice.distort(1);
    assertThat(Memdet.environment().checkDevice().orElseThrow()).contains("failed the check");
    assertThat(run(Optional.empty()).warnings().toString())
        .contains("FELL_BACK_TO_CPU", "did not match");
  }

  @Test
  void theCpuCarriesOnAfterAnErrorOfTheDevice() {
    TestDevice.failAfter(60);
    assertThat(run(Optional.empty()).warnings().toString())
        .contains("FELL_BACK_TO_CPU", "CUDA call");
  }

  @Test
  void passingOverADeviceGivesTheReason() {
    assertThat(run(Optional.of("It is slow.")).warnings().toString()).contains("It is slow.");
  }

  @Test
  void aCheckpointThatIsTooLargeForTheDevicePointsToTheCpu() {
    Options options = Options.defaults().withCheckpoint(directory);
    Memdet.logDet(Matrices.of(Dense.definite(400, 1)), options);
    Expect.failure(
        MemdetException.Kind.RESOURCE,
        () ->
            Memdet.logDet(
                Matrices.of(Dense.definite(400, 1)),
                options.withBackend(Backend.CUDA).withMaxDeviceMemory(1_000_000)),
        "checkpoint's tiles",
        "Backend.CPU");
  }

  private LogDet run(Optional<String> objection) {
    try (Factor factor =
        DeviceFallback.factor(
            Matrices.of(A),
            Options.defaults().withBlocks(3).withCheckpoint(directory),
            objection)) {
      Reference.of(A).check(factor.logDet(), Precision.FLOAT64, objection);
      return factor.logDet();
    }
  }
}
