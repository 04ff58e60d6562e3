package dev.memdet.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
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
      double[] ratios = new double[PAIRS];
      for (int i = 0; i < PAIRS; i++) {
        ratios[i] = time(FactorizationBenchmark.class, field) / time(LapackBenchmark.class, field);
      }
      Arrays.sort(ratios);
      boolean within = ratios[PAIRS / 2] <= Double.parseDouble(field[3]);
      System.out.printf(
          Locale.ROOT,
          "%-18s order %5s, %s times the budget: %.2f, limit %s: %s%n",
          field[0],
          field[1],
          field[2],
          ratios[PAIRS / 2],
          field[3],
          within ? "ok" : "TOO SLOW");
      passed &= within;
    }
    System.exit(passed ? 0 : 1);
  }

  /** The fastest iteration, since noise on a shared machine only ever adds time. */
  private static double time(Class<?> benchmark, String[] field) throws RunnerException {
    var options =
        new OptionsBuilder()
            .include(benchmark.getName())
            .param("structure", field[0])
            .param("order", field[1])
            .param("timesBudget", field[2])
            .param("schedule", "DEFAULT")
            .param("precision", "FLOAT64")
            .warmupIterations(benchmark == LapackBenchmark.class ? 1 : 3)
            .measurementIterations(2)
            .shouldFailOnError(true)
            .verbosity(VerboseMode.SILENT);
    return new Runner(options.build()).runSingle().getPrimaryResult().getStatistics().getMin();
  }
}
