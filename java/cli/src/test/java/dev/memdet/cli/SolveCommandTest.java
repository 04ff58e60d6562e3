package dev.memdet.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.memdet.formats.MatrixFile;
import dev.memdet.formats.MatrixFiles;
import dev.memdet.testing.Dense;
import dev.memdet.testing.Reference;
import dev.memdet.testing.SourceContract;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SolveCommandTest {
  private static final double[][] A = Dense.definite(40, 1);

  @TempDir Path directory;
  private Path file;
  private Path factor;

  @BeforeEach
  void factor() {
    file = Invocation.save(directory, "a.npy", A);
    factor = directory.resolve("factor");
    assertThat(
            Invocation.of(
                    "logdet", file, "--checkpoint", factor, "--num-blocks", 3, "--verify", "--json")
                .json()
                .get("backwardError")
                .doubleValue())
        .isLessThan(1e-15);
  }

  @Test
  void solvingForTheMatrixItselfGivesTheIdentityInSeveralBatches() {
    Path out = directory.resolve("x.npy");
    JsonNode json =
        Invocation.of("solve", factor, file, "--out", out, "--max-mem", "20kB", "--json").json();
    try (MatrixFile x = MatrixFiles.open(out)) {
      SourceContract.check(x, Dense.of(40, (i, j) -> i == j ? 1 : 0), 1e-13);
    }
    assertThat(json.get("residual").doubleValue()).isLessThan(1e-14);
    assertThat(json.at("/quadraticForms/39").doubleValue()).isCloseTo(A[39][39], within(1e-13));
    assertThat(json.at("/logMarginalLikelihoods/0").doubleValue())
        .isCloseTo(
            -(A[0][0] + Reference.of(A).logAbs() + 40 * Math.log(2 * Math.PI)) / 2, within(1e-11));
  }

  @Test
  void theFactorOutlivesItsMatrix() throws IOException {
    Path y = Files.writeString(directory.resolve("y.csv"), "y\n" + "0.5\n".repeat(40));
    Path moved = Files.move(file, directory.resolve("moved.npy"));
    JsonNode json = Invocation.of("solve", factor, y, "--json").json();
    assertThat(json.has("residual")).isFalse();
    assertThat(json.at("/warnings/0").asText()).contains("--matrix");
    assertThat(
            Invocation.of("solve", factor, y, "--matrix", moved, "--verify", "--json")
                .json()
                .get("condition")
                .doubleValue())
        .isBetween(40.0, 400.0);
    Invocation.of(
            "solve",
            factor,
            y,
            "--verify",
            "--matrix",
            Invocation.save(directory, "b.npy", Dense.definite(40, 2)))
        .assertFailed(3, "does not match");
    Invocation.of("solve", directory, y).assertFailed(2, "no checkpoint");
  }
}
