package dev.memdet.benchmarks;

import dev.memdet.Environment;
import dev.memdet.Memdet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * Holds Memdet's time over raw LAPACK's to limits, and exits with 1 if one is passed. That ratio
 * differs between processors by more than the slowdowns that are to be caught. So a processor can
 * have limits of its own, and the others share loose ones.
 */
public final class Guard {
  /** Halfway, as a ratio, between no change and a slowdown by a third. */
  private static final double MARGIN = 1.155;

  /** Until then the JIT compiler takes a core from the team, and adds up to a third to the time. */
  private static final int WARM_UP_PAIRS = 18;

  private static final int PAIRS = 31;
  private static final String ANY = "any";

  private Guard() {}

  private record Limit(
      String processor, String work, String order, String timesBudget, double most) {
    static Limit parse(String line) {
      String[] field = line.split(",", -1);
      return new Limit(field[0], field[1], field[2], field[3], Double.parseDouble(field[4]));
    }

    String name() {
      return String.join(",", work, order, timesBudget);
    }
  }

  /** Takes the file of limits, and optionally a text that the lines to check must contain. */
  public static void main(String[] args) throws IOException, RunnerException {
    List<Limit> all =
        Files.readAllLines(Path.of(args[0])).stream()
            .filter(line -> !line.startsWith("#"))
            .map(Limit::parse)
            .toList();
    String processor = processor();
    boolean known = all.stream().anyMatch(limit -> limit.processor().equals(processor));
    boolean passed = true;
    StringBuilder own = new StringBuilder();
    for (Limit limit : all) {
      if (limit.processor().equals(known ? processor : ANY)
          && (args.length < 2 || limit.name().contains(args[1]))) {
        double ratio = medianRatio(limit);
        passed &= ratio <= limit.most();
        System.out.printf(
            Locale.ROOT,
            "%-26s %.2f, limit %.2f: %s%n",
            limit.name(),
            ratio,
            limit.most(),
            ratio <= limit.most() ? "ok" : "TOO SLOW");
        own.append(
            String.format(Locale.ROOT, "%s,%s,%.2f%n", processor, limit.name(), MARGIN * ratio));
      }
    }
    if (!known) {
      System.out.printf("For close limits on this processor, add these to %s:%n%s", args[0], own);
    }
    System.exit(passed ? 0 : 1);
  }

  private static double medianRatio(Limit limit) throws RunnerException {
    var options =
        new OptionsBuilder()
            .include(PairedBenchmark.class.getName())
            .param("work", limit.work())
            .param("order", limit.order())
            .param("timesBudget", limit.timesBudget())
            .warmupIterations(WARM_UP_PAIRS)
            .measurementIterations(PAIRS)
            .measurementTime(TimeValue.milliseconds(1))
            .shouldFailOnError(true)
            .verbosity(VerboseMode.SILENT);
    return new Runner(options.build())
        .runSingle().getBenchmarkResults().stream()
            .flatMap(fork -> fork.getIterationResults().stream())
            .map(iteration -> Objects.requireNonNull(iteration.getSecondaryResults().get("ratio")))
            .mapToDouble(ratio -> ratio.getScore())
            .sorted()
            .toArray()[PAIRS / 2];
  }

  /** Its maker, family and model, with OpenBLAS's kernel and the number of threads. */
  private static String processor() throws IOException {
    Path description = Path.of("/proc/cpuinfo");
    List<String> lines = Files.exists(description) ? Files.readAllLines(description) : List.of();
    Environment machine = Memdet.environment();
    return Stream.concat(
            lines.stream()
                .filter(line -> line.matches("(vendor_id|cpu family|model|CPU part)\\s*:.*"))
                .distinct()
                .map(line -> line.replaceFirst(".*:\\s*", "")),
            Stream.of(machine.cpuKernel(), String.valueOf(machine.threads())))
        .collect(Collectors.joining("-"));
  }
}
