package dev.memdet.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.memdet.Region;
import dev.memdet.formats.MatrixFile;
import dev.memdet.formats.MatrixFiles;
import dev.memdet.testing.Dense;
import dev.memdet.testing.Formula;
import dev.memdet.testing.Oblong;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands for kernels and estimators. */
class EstimateCommandTest {
  @TempDir Path directory;
  private Path file;
  private double exact;

  @BeforeEach
  void generate() {
    file = directory.resolve("<b>k&=1.npy");
    assertThat(
            Invocation.of(
                    "generate",
                    file,
                    "--points",
                    200,
                    "--length-scale",
                    0.1,
                    "--outputs",
                    2,
                    "--json")
                .json()
                .get("order")
                .intValue())
        .isEqualTo(400);
    exact = Invocation.of("logdet", file, "--json").value();
  }

  @Test
  void flodanceGivesOneAnswerFromTheMatrixItsCornerOrItsMinors() {
    JsonNode json =
        Invocation.of("estimate", file, "--outputs", 2, "--samples", 100, "--json").json();
    assertThat(json.get("method").asText()).isEqualTo("flodance");
    assertThat(json.get("warnings")).isEmpty();
    assertThat(exact)
        .isBetween(json.at("/interval/0").doubleValue(), json.at("/interval/1").doubleValue());

    Path corner = directory.resolve("corner.npy");
    Path minors = directory.resolve("minors.npy");
    Invocation.of("generate", corner, "--points", 100, "--length-scale", 0.1, "--outputs", 2);
    Invocation.of("logdet", corner, "--minors", minors, "--no-pivoting");
    double expected = json.get("logabsdet").doubleValue();
    assertThat(Invocation.of("estimate", corner, "--outputs", 2, "--points", 200, "--json").value())
        .isCloseTo(expected, within(1e-6));
    // Points cannot be held out of a sequence, so only the published law gives the same from both.
    assertThat(
            Invocation.of(
                    "estimate",
                    minors,
                    "--sequence",
                    "--outputs",
                    2,
                    "--points",
                    200,
                    "--terms",
                    1,
                    "--json")
                .value())
        .isCloseTo(
            Invocation.of(
                    "estimate", file, "--outputs", 2, "--samples", 100, "--terms", 1, "--json")
                .value(),
            within(1e-6));
  }

  @Test
  void aKernelOfPointsInTextIsNeverStored() throws IOException {
    Path points = Files.writeString(directory.resolve("points.csv"), "x,y\n0.5,0\n3.5,4\n");
    assertThat(
            Invocation.of("logdet", points, "--kernel", "rbf", "--length-scale", 5, "--json")
                .value())
        .isCloseTo(Math.log(1 - Math.exp(-1)), within(1e-15));
    assertThat(Invocation.of("logdet", points, "--kernel", "ntk", "--json").value())
        .isCloseTo(Math.log(4), within(1e-14));
  }

  /** It has more than one square of the writer's, and only half of them are computed. */
  @Test
  void aTangentKernelIsWrittenWhole() throws IOException {
    double[][] jacobian = Dense.gaussian(1100, 2, 1);
    Path source = directory.resolve("jacobian.npy");
    MatrixFiles.write(source, new Oblong(1100, 2, Formula.of(0, (i, j) -> jacobian[i][j])));
    Invocation.of("generate", file, "--from", source, "--kernel", "ntk", "--json").json();
    try (MatrixFile written = MatrixFiles.open(file)) {
      double[] entries = new double[1100 * 1100];
      written.read(new Region(0, 0, 1100, 1100), entries);
      assertThat(
              Dense.distance(Dense.of(1100, (i, j) -> entries[i * 1100 + j]), Dense.gram(jacobian)))
          .isLessThan(1e-11);
    }
  }

  @Test
  void plotsKeepTheFileNameAsTextAndCurvesEndAtTheEstimate() throws IOException {
    Path svg = directory.resolve("fit.svg");
    Path png = directory.resolve("fit.png");
    Path csv = directory.resolve("fit.csv");
    double value =
        Invocation.of("estimate", file, "--outputs", 2, "--plot", svg, "--curves", csv, "--json")
            .value();
    Invocation.of("estimate", file, "--outputs", 2, "--plot", png, "--terms", 1);
    assertThat(Files.readString(svg)).contains("&lt;b&gt;k&amp;=1.npy</text", "Data points</text");
    assertThat(ImageIO.read(png.toFile()).getWidth()).isEqualTo(1600);
    assertThat(Files.readAllLines(csv).getLast()).startsWith("200,," + value + ",");
  }

  @Test
  void compareRunsEveryMethod() {
    JsonNode rows = Invocation.of("compare", file, "--outputs", 2, "--json").json().get("rows");
    assertThat(rows.findValuesAsText("method"))
        .containsExactly(
            "exact",
            "float32-storage",
            "float16-storage",
            "flodance",
            "slq",
            "vecchia",
            "block-diagonal",
            "pseudo-ntk",
            "within");
    assertThat(rows.findValues("failure")).isEmpty();
    for (int i = 3; i < 8; i++) {
      JsonNode alone =
          Invocation.of(
                  "estimate",
                  file,
                  "--outputs",
                  2,
                  "--method",
                  rows.get(i).get("method").asText(),
                  "--json")
              .json();
      assertThat(rows.get(i).get("errorPerRow").doubleValue())
          .isCloseTo((alone.get("logabsdet").doubleValue() - exact) / 400, within(1e-12));
    }
  }

  @Test
  void impossibleSettingsAreNamed() {
    Invocation.of("estimate", file, "--outputs", 3).assertFailed(2, "--outputs");
    Invocation.of("estimate", file, "--samples", 5, "--terms", 6).assertFailed(2, "--terms");
    Invocation.of("estimate", file, "--method", "slq", "--points", 9000)
        .assertFailed(2, "--points");
    Invocation.of("estimate", file, "--method", "guess").assertFailed(2, "pseudo-ntk");
    Invocation.of("estimate", file, "--plot", directory.resolve("fit.pdf")).assertFailed(2, ".svg");
  }
}
