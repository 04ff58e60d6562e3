package dev.memdet.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.memdet.testing.Dense;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A JVM that believes in more processors than the bundled OpenBLAS is built for. The small budget
 * has no room for a thread on each.
 */
class ManyProcessorsTest {
  private static final int ORDER = 2500;
  private static final double CORRELATION = 0.99;

  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource({
    "spd, 20000000",
    "sym, 20000000",
    "gen, 20000000",
    "sym, 700000000",
    "gen, 700000000"
  })
  void givesTheSameBitsTwiceWithinTheBudget(String structure, long budget) throws Exception {
    Path file =
        Invocation.save(
            directory, "a.npy", Dense.of(ORDER, (i, j) -> Math.pow(CORRELATION, Math.abs(i - j))));

    JsonNode first = run(file, structure, budget);

    double value = first.get("logabsdet").doubleValue();
    assertThat(value).isCloseTo((ORDER - 1) * Math.log1p(-CORRELATION * CORRELATION), within(1e-8));
    assertThat(first.get("peakMemoryBytes").longValue()).isBetween(1L, budget);
    assertThat(run(file, structure, budget).get("logabsdet").doubleValue()).isEqualTo(value);
  }

  private static JsonNode run(Path file, String structure, long budget) throws Exception {
    ProcessBuilder process =
        Invocation.process("logdet", file, "--assume", structure, "--max-mem", budget, "--json");
    process.command().add(1, "-XX:ActiveProcessorCount=128");
    return Invocation.finish(process.start()).json();
  }
}
