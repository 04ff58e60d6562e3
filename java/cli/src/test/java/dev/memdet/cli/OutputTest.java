package dev.memdet.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.memdet.MemdetException;
import dev.memdet.Remedy;
import dev.memdet.Warning;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.OptionalDouble;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

/** What the command prints besides its results: help, progress, warnings and failures. */
class OutputTest {
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();
  private final AtomicLong clock = new AtomicLong();

  @Test
  void helpTakesTheNameOfASubcommand() {
    Invocation help = Invocation.of("help", "logdet");
    assertThat(help.code()).isZero();
    assertThat(help.out()).contains("--max-mem").isEqualTo(Invocation.of("logdet", "-h").out());
    assertThat(Invocation.of("help").out()).contains("logdet", "estimate");
    Invocation.of("help", "logdot").assertFailed(2, "logdot");
  }

  @Test
  void theProgressBarShowsTheTimeLeftAndIsWiped() {
    try (ProgressBar bar = bar(OptionalDouble.empty())) {
      clock.set(100_000_000_000L);
      bar.show(0.25);
    }
    assertThat(err.toString()).contains("25%, 5.00 min left").endsWith("\r\033[K");
  }

  @Test
  void theTimeLeftStartsFromThePlanAndMovesToTheMeasuredPace() {
    try (ProgressBar bar = bar(OptionalDouble.of(600))) {
      bar.show(0);
      assertThat(err.toString()).endsWith(" 0%, 10.0 min left");
      // At the measured pace of 1,200 s for the whole, 5 minutes are left.
      clock.set(900_000_000_000L);
      bar.show(0.75);
      assertThat(err.toString()).endsWith("75%, 4.84 min left");
    }
  }

  @Test
  void anEarlyWarningIsShownAtOnceAndOnlyOnce() throws IOException {
    Output output = new Output(new PrintWriter(out), new PrintWriter(err), true);
    Warning slow = new Warning(Warning.Kind.SMALL_BUDGET, "Raise " + Remedy.MAX_MEMORY + ".");
    String duringTheRun =
        output.withProgress(listener -> {
          listener.onWarning(slow);
          return err.toString();
        });
    List<String> warnings = output.warn(List.of(slow));
    output.result(() -> new Fields().with("warnings", warnings), Fields::new);

    assertThat(duringTheRun).isEqualToIgnoringNewLines("warning: Raise --max-mem.");
    assertThat(err.toString()).isEqualTo(duringTheRun);
    JsonNode result = new ObjectMapper().readTree(out.toString());
    assertThat(result.at("/warnings/0").asText()).isEqualTo("Raise --max-mem.");
    assertThat(result.at("/warningDetails/0/kind").asText()).isEqualTo("small-budget");
    assertThat(result.at("/warningDetails/0/remedies/0").asText()).isEqualTo("--max-mem");
  }

  @Test
  void aFailureEndsInALineOfJsonWithItsFields() throws IOException {
    MemdetException failure =
        new MemdetException(MemdetException.Kind.RESOURCE, "Raise " + Remedy.MAX_MEMORY + ".");
    assertThat(Failure.of(failure.at(3, 5).needing(4096)).report(new PrintWriter(err), true))
        .isEqualTo(4);
    assertThat(error(err.toString()).toString())
        .isEqualTo(
            """
            {"exitCode":4,"message":"Raise --max-mem.","remedies":["--max-mem"],\
            "row":3,"column":5,"bytesNeeded":4096}\
            """);
    for (String flag : List.of("--assume=gen", "--threads=1", "--unknown")) {
      Invocation run = Invocation.of("logdet", "absent.npy", "--json", flag);
      run.assertFailed(2, "memdet: ");
      assertThat(error(run.err()).get("exitCode").asInt()).isEqualTo(2);
    }
  }

  private ProgressBar bar(OptionalDouble plannedSeconds) {
    return new ProgressBar(new PrintWriter(err), clock::get, plannedSeconds);
  }

  private static JsonNode error(String text) throws IOException {
    return new ObjectMapper().readTree(text.lines().toList().getLast()).get("error");
  }
}
