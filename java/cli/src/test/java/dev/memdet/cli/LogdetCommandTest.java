package dev.memdet.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.memdet.formats.MatrixFiles;
import dev.memdet.testing.Dense;
import dev.memdet.testing.Reference;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The command line's contract. */
class LogdetCommandTest {
  private static final double[][] A = Dense.definite(60, 1);
  private static final double VALUE = Reference.of(A).logAbs();

  @TempDir Path directory;
  private Path file;

  @BeforeEach
  void save() {
    file = Invocation.save(directory, "a.npy", A);
  }

  @Test
  void jsonHasTheFieldsOfTheContract() {
    JsonNode json =
        Invocation.of("logdet", file, "--json", "--schedule", "paper", "--num-blocks", 6).json();
    assertThat(json.get("logabsdet").doubleValue()).isCloseTo(VALUE, within(1e-11));
    assertThat(
            Stream.of(
                    "/sign",
                    "/order",
                    "/factorization",
                    "/backend",
                    "/warnings",
                    "/io/blockReads",
                    "/io/blockWrites",
                    "/io/bytesWritten")
                .map(path -> json.at(path).toString()))
        .containsExactly("1", "60", "\"cholesky\"", "\"cpu\"", "[]", "61", "36", "28800");
    assertThat(json.at("/io/bytesRead").longValue()).isGreaterThanOrEqualTo(61 * 800);
    assertThat(json.get("seconds").doubleValue()).isPositive();
  }

  @Test
  void thePlainFormAgreesWithTheParsedOne() {
    assertThat(Invocation.of("logdet", file, "--json").value())
        .isEqualTo(Invocation.of("logdet", "--json", file).value());
    assertThat(Invocation.of("logdet", file).out())
        .containsPattern("logabsdet +-\\d+\\.\\d+\nsign +1\n");
  }

  @ParameterizedTest
  @CsvSource({"auto, cholesky", "spd, cholesky", "sym, ldl", "gen, lu"})
  void theAssumptionPicksTheFactorization(String assume, String factorization) {
    JsonNode json =
        Invocation.of(
                "logdet",
                file,
                "--assume",
                assume,
                "--precision",
                "float32",
                "--max-mem",
                "8KiB",
                "--threads",
                1,
                "--json")
            .json();
    assertThat(json.get("factorization").asText()).isEqualTo(factorization);
    assertThat(json.get("logabsdet").doubleValue()).isCloseTo(VALUE, within(1e-3));
    assertThat(json.at("/plan/budgetBytes").intValue()).isEqualTo(8192);
  }

  @Test
  void scalesShiftsAndReadsOneTriangle() {
    Path half =
        Invocation.save(directory, "u.npy", Dense.of(60, (i, j) -> i <= j ? A[i][j] : Double.NaN));
    Path shifts = directory.resolve("d.npy");
    MatrixFiles.write(shifts, DoubleStream.generate(() -> -0.5).limit(60).toArray());
    double expected =
        Reference.of(Dense.of(60, (i, j) -> -2 * A[i][j] - (i == j ? 0.5 : 0))).logAbs();
    for (Object shift : List.of(-0.5, shifts)) {
      assertThat(
              Invocation.of(
                      "logdet", half, "--triangle", "u", "--scale", -2, "--shift", shift, "--json")
                  .value())
          .isCloseTo(expected, within(1e-11));
    }
  }

  @Test
  void aSingularMatrixIsAnAnswer() {
    Invocation run =
        Invocation.of(
            "logdet", Invocation.save(directory, "ones.npy", Dense.of(20, (_, _) -> 1)), "--json");
    assertThat(run.json().get("logabsdet").textValue()).isEqualTo("-Infinity");
    assertThat(run.json().get("sign").intValue()).isZero();
    assertThat(run.err()).contains("warning: " + run.json().at("/warnings/0").textValue());
  }

  @Test
  void savesMinorsPivotsAndPermutation() {
    Path exchange = Invocation.save(directory, "x.npy", new double[][] {{1, 2}, {4, 2}});
    Invocation run =
        Invocation.of(
            "logdet",
            exchange,
            "--minors",
            directory.resolve("m"),
            "--pivots",
            directory.resolve("d"),
            "--permutation",
            directory.resolve("p"));
    assertThat(MatrixFiles.readVector(directory.resolve("m")))
        .containsExactly(new double[] {Math.log(4), Math.log(6)}, within(1e-15));
    assertThat(MatrixFiles.readVector(directory.resolve("d"))).containsExactly(4, 1.5);
    assertThat(MatrixFiles.readVector(directory.resolve("p"))).containsExactly(1, 0);
    assertThat(run.err()).contains("permuted matrix");
  }

  @Test
  void eachKindOfFailureHasItsCode() {
    Invocation.of().assertFailed(2, "logdet");
    Invocation.of("logdet").assertFailed(2, "FILE");
    Invocation.of("logdet", file, "--max-mem", "lots").assertFailed(2, "256MB");
    Invocation.of("logdet", file, "--asume", "spd").assertFailed(2, "--assume");
    Invocation.of("logdet", file, "--num-blocks", 0).assertFailed(2, "blocks");
    Invocation.of("logdet", directory.resolve("absent")).assertFailed(2, "does not exist");
    Invocation.of("logdet", file, "--minors", file).assertFailed(2, "overwritten");
    Invocation.of("logdet", file, "--minors", directory.resolve("no/such.npy"))
        .assertFailed(2, "Cannot write");
    Invocation.of("logdet", file, "--assume", "spd", "--shift", -5).assertFailed(3, "pivot 0");
    Invocation.of("logdet", file, "--max-mem", "100").assertFailed(4, "100 B", "at least");
    Invocation.of("logdet", file, "--backend", "cuda").assertFailed(4, "CUDA");
  }

  @Test
  void plansAFileOrAnOrder() {
    assertThat(Invocation.of("plan", file, "--json").json().get("factorization").asText())
        .isEqualTo("ldl");
    JsonNode plan =
        Invocation.of("plan", 500_000, "--assume", "spd", "--max-mem", "32GB", "--json").json();
    assertThat(plan.get("io").get("bytesWritten").doubleValue())
        .isCloseTo(1e12, withinPercentage(3));
    // A grid of 9 by 9 tiles has slots for 24 of them, and for half of one on the diagonal.
    assertThat(plan.get("scratchBytes").doubleValue())
        .isCloseTo(2e12 * 24.5 / 81, withinPercentage(1));
    assertThat(plan.get("flops").doubleValue()).isCloseTo(1.25e17 / 3, withinPercentage(1e-9));
    assertThat(plan.get("expectedSeconds").doubleValue()).isPositive();
  }

  @Test
  void projectsARunOnManyNodes() {
    Object[] plan = {"plan", 100_000, "--assume=spd", "--max-mem=32GB", "--json", "--nodes=16"};
    JsonNode free = Invocation.of(plan).json();
    JsonNode starved =
        Invocation.of(Stream.concat(Stream.of(plan), Stream.of("--bandwidth=1MB")).toArray())
            .json();
    assertThat(free.get("expectedSeconds").doubleValue())
        .isGreaterThan(free.get("workSeconds").doubleValue())
        .isGreaterThan(free.get("criticalPathSeconds").doubleValue());
    assertThat(starved.get("bytesPerSecond").doubleValue()).isBetween(0.7e6, 1e6);
    Invocation.of("plan", 100, "--nodes=0").assertFailed(2, "--nodes");
    Invocation.of("plan", 100, "--bandwidth=1GB").assertFailed(2, "--bandwidth");
  }

  /** The commonest flags bypass the parser, unless the file comes after them. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "--assume SYM --triangle=u --max-mem 20kB",
        "--precision=float32",
        "--assume=none",
        "--max-mem=1MB --max-mem=2MB",
        "--max-mem=-1",
        "--triangle"
      })
  void flagsMeanTheSameBeforeAndAfterTheFile(String flags) {
    Invocation after =
        Invocation.of((Object[]) ("logdet " + file + " " + flags + " --json").split(" "));
    Invocation before =
        Invocation.of((Object[]) ("logdet " + flags + " --json " + file).split(" "));
    assertThat(after.code()).isEqualTo(before.code());
    assertThat(after.err()).isEqualTo(before.err());
    if (after.code() == 0) {
      assertThat(after.json().get("plan").get("memoryBytes"))
          .isEqualTo(before.json().get("plan").get("memoryBytes"));
      assertThat(after.value()).isEqualTo(before.value());
    }
  }

  @Test
  void theDemoMatchesItsClosedForm() {
    JsonNode json = Invocation.of("demo", "--order", 300, "--json").json();
    assertThat(json.get("logabsdet").doubleValue())
        .isCloseTo(json.get("closedForm").doubleValue(), within(1e-9));
    assertThat(json.at("/io/bytesWritten").longValue()).isPositive();
  }

  @Test
  void theDoctorNamesTheLibrary() {
    assertThat(Invocation.of("doctor").out())
        .contains("OpenBLAS 0.3.31", "cpu kernel", "threads", "available", "free");
  }

  @ParameterizedTest
  @CsvSource({
    "256MB, 256000000",
    "256MiB, 268435456",
    "1.5 gb, 1500000000",
    "2k, 2000",
    "1e6, 1000000",
    "77, 77"
  })
  void readsSizes(String text, long bytes) {
    assertThat(new Sizes().convert(text)).isEqualTo(bytes);
  }
}
