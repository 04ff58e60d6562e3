package dev.memdet.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.memdet.Precision;
import dev.memdet.Structure;
import org.junit.jupiter.api.Test;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Each benchmark runs once, on a small matrix, and passes its own check. Nothing is timed. */
class BenchmarksRunTest {
  @Test
  void everyBenchmarkRunsAndGetsItsAnswer() throws RunnerException {
    var options =
        new OptionsBuilder()
            .param("order", "100")
            .mode(Mode.SingleShotTime)
            .forks(0)
            .warmupIterations(0)
            .measurementIterations(1)
            .shouldFailOnError(true)
            .verbosity(VerboseMode.SILENT);
    assertThat(
            new Runner(options.build())
                .run().stream()
                    .map(result -> result.getParams().getBenchmark().replaceAll(".*\\.", ""))
                    .distinct())
        .containsExactlyInAnyOrder(
            "memdet",
            "lapack",
            "load",
            "binding",
            "engine",
            "passes",
            "entries",
            "logDet",
            "likelihood",
            "solve",
            "potrs",
            "pair");
  }

  @Test
  void aWrongAnswerFailsTheBenchmark() {
    Sample sample = new Sample(Structure.GENERAL, 50);
    assertThatThrownBy(() -> sample.checked(sample.logAbsDet() + 1e-6, Precision.FLOAT64))
        .isInstanceOf(AssertionError.class);
  }
}
