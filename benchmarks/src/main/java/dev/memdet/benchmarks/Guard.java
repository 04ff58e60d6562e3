package dev.memdet.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * Holds Memdet's time over raw LAPACK's to the limits in a file, and exits with 1 if one is passed.
 */
public final class Guard {
  private static final int PAIRS = 3;

  private Guard() {}

  /** Takes the file of limits, and optionally a text that the lines to check must contain. */
  public static void main(String[] args) throws IOException, RunnerException {
    boolean passed = true;
    for (String line : Files.readAllLines(Path.of(args[0]))) {
      if (line.startsWith("#") || (args.length > 1 && !line.contains(args[1]))) {
        continue;
      }
      String[] field = line.split(",", -1);
      boolean pass = field[0].equals("FILE") || field[0].equals("KERNEL");
      double ours = Double.POSITIVE_INFINITY;
      double lapack = Double.POSITIVE_INFINITY;
      for (int i = 0; i < PAIRS; i++) {
        ours =
            Math.min(
                ours,
                time(pass ? PassBenchmark.class : FactorizationBenchmark.class, field[0], field));
        lapack =
            Math.min(
                lapack, time(LapackBenchmark.class, pass ? "POSITIVE_DEFINITE" : field[0], field));
      }
      boolean within = ours / lapack <= Double.parseDouble(field[3]);
      System.out.printf(
          Locale.ROOT,
          "%-18s order %5s, %s times the budget: %.2f, limit %s: %s%n",
          field[0],
          field[1],
          field[2],
          ours / lapack,
          field[3],
          within ? "ok" : "TOO SLOW");
      passed &= within;
    }
    System.exit(passed ? 0 : 1);
  }

  /** The fastest of many short iterations, since noise on a shared machine only ever adds time. */
  private static double time(Class<?> benchmark, String kind, String[] field)
      throws RunnerException {
    var options =
        new OptionsBuilder()
            .include(benchmark.getName())
            .param(benchmark == PassBenchmark.class ? "source" : "structure", kind)
            .param("order", field[1])
            .param("timesBudget", field[2])
            .param("schedule", "DEFAULT")
            .param("precision", "FLOAT64")
            .warmupIterations(benchmark == LapackBenchmark.class ? 1 : 3)
            .measurementIterations(10)
            .measurementTime(TimeValue.milliseconds(200))
            .shouldFailOnError(true)
            .verbosity(VerboseMode.SILENT);
    return new Runner(options.build()).runSingle().getPrimaryResult().getStatistics().getMin();
  }
}
