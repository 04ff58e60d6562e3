package dev.memdet.internal.cuda;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.memdet.Backend;
import dev.memdet.Matrices;
import dev.memdet.Memdet;
import dev.memdet.MemdetException;
import dev.memdet.Options;
import dev.memdet.bindings.cuda.Cuda;
import dev.memdet.testing.Expect;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** NVIDIA's real libraries, which scripts/check-cuda installs. They load without a driver. */
@EnabledIfSystemProperty(named = "nvidia", matches = "true")
class NvidiaLibrariesTest {
  @Test
  void everyBoundSymbolResolves() throws ReflectiveOperationException {
    CudaLibraries.files().forEach(file -> System.load(file.toString()));
    var addresses =
        Arrays.stream(Cuda.class.getMethods())
            .filter(method -> method.getName().endsWith("$address"))
            .filter(method -> CudaLibraries.hasLdl() || !method.getName().contains("Xsytrf"))
            .toList();
    assertThat(addresses).hasSizeGreaterThan(40);
    for (var address : addresses) {
      assertThat(((MemorySegment) address.invoke(null)).address())
          .as(address.getName())
          .isNotZero();
    }
  }

  @Test
  void theLackOfADriverBecomesOurMessage() {
    assumeTrue(!Files.exists(Path.of("/proc/driver/nvidia")));
    Expect.failure(
        MemdetException.Kind.RESOURCE,
        () ->
            Memdet.logDet(
                Matrices.of(new double[][] {{1}}), Options.defaults().withBackend(Backend.CUDA)),
        "CUDA finds no device",
        "driver version is insufficient",
        "Backend.CPU");
  }
}
