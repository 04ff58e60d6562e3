package dev.memdet.cli;

import com.google.errorprone.annotations.FormatMethod;
import dev.memdet.ElementType;
import dev.memdet.LogDet;
import dev.memdet.MatrixSource;
import dev.memdet.Memdet;
import dev.memdet.MemdetException;
import dev.memdet.Options;
import dev.memdet.ProgressListener;
import dev.memdet.Structure;
import dev.memdet.Warning;
import dev.memdet.estimate.Estimate;
import dev.memdet.estimate.Interval;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(description = "Run every method on one matrix, and tabulate value, error, flops and time.")
final class CompareCommand implements Runnable {
  @Parameters(paramLabel = "FILE", description = "The matrix.")
  private Path file = Path.of("");

  @Mixin private EstimatorFlags flags = new EstimatorFlags();
  @Mixin private RunFlags run = new RunFlags();
  @Mixin private InputFlags input = new InputFlags();
  @Mixin private final Output output;

  private final List<Fields> rows = new ArrayList<>();
  private final StringBuilder table = new StringBuilder();
  private double reference = Double.NaN;
  private int order;

  private record Answer(
      double value, Optional<Interval> interval, double flops, List<Warning> warnings) {}

  CompareCommand(Output output) {
    this.output = output;
  }

  @Override
  public void run() {
    Options options = run.options();
    if (options.checkpoint().isPresent()) {
      throw Output.usage("compare factors several matrices, so it takes no --checkpoint.");
    }
    try (Opened opened = output.noting(input.open(file, options))) {
      MatrixSource matrix = opened.matrix();
      order = matrix.order();
      int d = input.outputs(matrix.outputs());
      if (order % d != 0) {
        throw Output.usage(
            "--outputs is " + d + ", which does not divide the order, " + order + ".");
      }
      flags.requireAllPoints(order / d);
      line("method", "logabsdet", "error", "per row", "work", "time", "");
      row("exact", bar -> exact(matrix, options.withProgress(bar)));
      // Rounding may leave a positive definite matrix indefinite, which is the point of these rows.
      Options lenient =
          options.structure() == Structure.POSITIVE_DEFINITE
              ? options.withStructure(Structure.SYMMETRIC)
              : options;
      for (ElementType type : List.of(ElementType.FLOAT32, ElementType.FLOAT16)) {
        row(
            Fields.word(type) + "-storage",
            bar -> exact(new Rounded(matrix, type), lenient.withProgress(bar)));
      }
      for (Method method : Method.values()) {
        row(
            Fields.word(method),
            bar -> {
              Estimate estimate = method.estimate(matrix, d, flags, options.withProgress(bar));
              return new Answer(
                  estimate.logAbsDet(), estimate.interval(), estimate.flops(), estimate.warnings());
            });
      }
    }
    output.text(() -> new Fields().with("order", order).with("rows", rows), table::toString);
  }

  private static Answer exact(MatrixSource matrix, Options options) {
    LogDet result = Memdet.logDet(matrix, options);
    return new Answer(
        result.logAbsDet(), Optional.empty(), (double) result.report().flops(), result.warnings());
  }

  /** Any row but the first may fail without ending the comparison. */
  private void row(String name, Function<ProgressListener, Answer> method) {
    Fields row = new Fields().with("method", name);
    long start = System.nanoTime();
    try {
      Answer answer = output.withProgress(method);
      double seconds = (System.nanoTime() - start) / 1e9;
      reference = rows.isEmpty() ? answer.value() : reference;
      double error = answer.value() - reference;
      List<String> warnings =
          answer.warnings().stream().map(warning -> warning.message(Flags::of)).toList();
      warnings.forEach(warning -> output.note("warning: " + name + ": " + warning));
      row.with("logabsdet", answer.value())
          .with("relativeError", Math.abs(error / reference))
          .with("errorPerRow", error / order)
          .with("flops", answer.flops())
          .with("seconds", seconds)
          .with("warnings", warnings);
      answer
          .interval()
          .ifPresent(interval -> row.with("interval", List.of(interval.low(), interval.high())));
      String band =
          answer
              .interval()
              .map(interval ->
                  "interval "
                      + number("%.7g", interval.low())
                      + " to "
                      + number("%.7g", interval.high()))
              .orElse("");
      line(
          name,
          number("%.10g", answer.value()),
          number("%.3g", 100 * Math.abs(error / reference)) + "%",
          number("%+.3g", error / order),
          Sizes.scaled(answer.flops(), "flop"),
          Sizes.duration(seconds),
          band);
    } catch (MemdetException e) {
      if (rows.isEmpty()) {
        throw e;
      }
      row.with("failure", e.message(Flags::of));
      line(name, "failed", "", "", "", "", e.message(Flags::of));
    }
    rows.add(row);
  }

  private void line(Object... cells) {
    table.append("%-17s%18s%10s%12s%12s%10s  %s".formatted(cells).stripTrailing()).append('\n');
  }

  @FormatMethod
  private static String number(String format, Object... value) {
    return String.format(Locale.ROOT, format, value);
  }
}
