package dev.memdet.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.memdet.formats.MatrixFiles;
import dev.memdet.testing.Dense;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the command does beyond a determinant, on Brownian motion, whose inverse is tridiagonal. */
class FactorCommandsTest {
  private static final int M = 40;

  @TempDir Path directory;

  @Test
  void extendsInvertsAndWhitens() {
    Invocation.of("logdet", brownian(25), "--checkpoint", file("old"), "--json").json();
    Object[] extend = {
      "logdet", brownian(M), "--extend", file("old"), "--checkpoint", file("new"), "--json"
    };
    assertThat(Invocation.of(extend).value()).isCloseTo(0, within(1e-12));
    assertThat(Invocation.of(extend).err()).contains("Resumed from", "100%");

    JsonNode inverse =
        Invocation.of(
                "inverse",
                file("new"),
                "--diagonal",
                file("d.npy"),
                "--out",
                file("x.npy"),
                "--json")
            .json();
    assertThat(inverse.get("trace").doubleValue()).isCloseTo(2 * M - 1, within(1e-10));
    assertThat(MatrixFiles.readVector(file("d.npy"))[0]).isCloseTo(2, within(1e-12));
    assertThat(Invocation.of("logdet", file("x.npy"), "--json").value())
        .isCloseTo(0, within(1e-10));

    Invocation.of(
            "solve", file("new"), ones(), "--apply", "whiten", "--out", file("w.npy"), "--json")
        .json();
    assertThat(MatrixFiles.readVector(file("w.npy"))).startsWith(1.0, 0.0, 0.0);
    JsonNode restricted =
        Invocation.of("solve", file("new"), ones(), "--design", ones(), "--json").json();
    assertThat(restricted.at("/restrictedLogLikelihoods/0").doubleValue())
        .isCloseTo(-(M - 1) * Math.log(2 * Math.PI) / 2, within(1e-10));
  }

  @Test
  void givesDerivativesInTheOrderOfTheirFlags() {
    Path identity = Invocation.save(directory, "i.npy", Dense.of(M, (i, j) -> i == j ? 1 : 0));
    JsonNode result =
        Invocation.of(
                "logdet",
                brownian(M),
                "--scale",
                2,
                "--derivative",
                identity,
                "--derivative",
                brownian(M),
                "--design",
                ones(),
                "--json")
            .json();
    assertThat(result.at("/derivatives/0").doubleValue()).isCloseTo(M - 0.5, within(1e-10));
    assertThat(result.at("/derivatives/1").doubleValue()).isCloseTo(M / 2.0, within(1e-10));
    assertThat(result.get("logGeneralizedDet").doubleValue())
        .isCloseTo((M - 1) * Math.log(2), within(1e-10));
    Invocation.of("logdet", brownian(M), "--derivative", brownian(3))
        .assertFailed(2, "has order 3");
  }

  @Test
  void aSingularMatrixHasAPseudoDeterminantAndAJitter() {
    Path flat = Invocation.save(directory, "flat.npy", Dense.of(M, (_, _) -> 1));
    JsonNode pseudo = Invocation.of("logdet", flat, "--pseudo", "--json").json();
    assertThat(pseudo.get("rank").intValue()).isEqualTo(1);
    assertThat(pseudo.get("logabsdet").doubleValue()).isCloseTo(Math.log(M), within(1e-12));
    assertThat(
            Invocation.of("logdet", flat, "--jitter", "auto", "--json")
                .json()
                .get("jitter")
                .doubleValue())
        .isBetween(1e-17, 1e-13);
  }

  @Test
  void estimatesWithinAnErrorAndWarnsOfFlagsThatItIgnores() {
    JsonNode result =
        Invocation.of(
                "estimate", brownian(M), "--shift", 1, "--within", "0.1%", "--degree", 5, "--json")
            .json();
    assertThat(result.fieldNames())
        .toIterable()
        .contains("interval", "preconditioner", "passes", "flops");
    assertThat(result.get("method").asText()).isEqualTo("exact");
    assertThat(result.get("warnings"))
        .singleElement()
        .asString()
        .contains("--degree has no effect");
    Invocation.of("estimate", brownian(M), "--within", "-1").assertFailed(2, "--within takes");
    Invocation.of("estimate", brownian(M), "--scale", -1, "--within", 1)
        .assertFailed(3, "memdet logdet");
  }

  @Test
  void readsStandardInputAndSaysWhatItTookItToMean() throws Exception {
    Process process = Invocation.process("logdet", "-", "--json").start();
    try (OutputStream in = process.getOutputStream()) {
      in.write("a,b\n2,1\n1,2\n".getBytes(UTF_8));
    }
    Invocation run = Invocation.finish(process);
    assertThat(run.value()).isCloseTo(Math.log(3), within(1e-14));
    assertThat(run.json().get("reading").toString()).contains("header");
    assertThat(run.err()).isEmpty();
  }

  private Path brownian(int order) {
    return Invocation.save(
        directory, order + ".npy", Dense.of(order, (i, j) -> Math.min(i, j) + 1));
  }

  private Path ones() {
    MatrixFiles.write(file("ones.npy"), DoubleStream.generate(() -> 1).limit(M).toArray());
    return file("ones.npy");
  }

  private Path file(String name) {
    return directory.resolve(name);
  }
}
