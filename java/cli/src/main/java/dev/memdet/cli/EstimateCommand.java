package dev.memdet.cli;

import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.estimate.BoundedEstimate;
import dev.memdet.estimate.Estimate;
import dev.memdet.estimate.ScalingLaw;
import dev.memdet.estimate.SlqEstimate;
import dev.memdet.formats.MatrixFiles;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Estimate ln |det| of a kernel matrix that is too large to factor.")
final class EstimateCommand implements Runnable {
  @Parameters(paramLabel = "FILE", description = "The matrix, or its leading points.")
  private Path file = Path.of("");

  @Option(
      names = "--method",
      paramLabel = "NAME",
      converter = Method.Converter.class,
      description =
          "flodance, slq, vecchia, block-diagonal or pseudo-ntk. With neither this nor --within, it"
              + " is flodance, which needs the points in random order.")
  private @Nullable Method named;

  private Method method = Method.FLODANCE;

  @Option(
      names = "--sequence",
      description = "FLODANCE: FILE holds the leading log-determinants, as --minors saves them.")
  private boolean sequence;

  @Option(
      names = "--plot",
      paramLabel = "OUT.svg|png",
      description = "FLODANCE: draw the fit and the extrapolation.")
  private @Nullable Path plot;

  @Option(
      names = "--curves",
      paramLabel = "OUT.csv",
      description = "FLODANCE: save the same curves as numbers.")
  private @Nullable Path curves;

  @Mixin private EstimatorFlags flags = new EstimatorFlags();
  @Mixin private RunFlags run = new RunFlags();
  @Mixin private InputFlags input = new InputFlags();
  @Mixin private final Output output;
  private final long start = System.nanoTime();

  EstimateCommand(Output output) {
    this.output = output;
  }

  @Override
  public void run() {
    if (flags.hasTolerance() && named != null && named != Method.WITHIN) {
      throw Output.usage("--within picks its own method, so leave out --method.");
    }
    method = named != null ? named : flags.hasTolerance() ? Method.WITHIN : Method.FLODANCE;
    output.ignore(
        method.ignoredFlags(),
        method == Method.WITHIN ? "--within" : "--method " + Fields.word(method));
    output.ignore(
        sequence
            ? Stream.of(
                "--shift", "--scale", "--triangle", "--precision", "--checkpoint", "--kernel")
            : Stream.empty(),
        "--sequence");
    if (method != Method.FLODANCE && (sequence || plot != null || curves != null)) {
      throw Output.usage("--sequence, --plot and --curves go with --method flodance.");
    }
    Output.requireWritable(plot, file);
    Output.requireWritable(curves, file, plot);
    if (plot != null) {
      Plot.requireKnownType(plot);
    }
    Options options = run.options();
    if (sequence) {
      double[] minors = MatrixFiles.readVector(file, input.readOptions(options));
      int points = minors.length / input.outputs(1);
      report(
          flags.flodance(input.outputs(1), points, true).fit(minors),
          flags.points(points),
          input.outputs(1));
      return;
    }
    try (Opened opened = output.noting(input.open(file, options))) {
      MatrixSource matrix = opened.matrix();
      int d = input.outputs(matrix.outputs());
      int points = matrix.order() / d;
      switch (method) {
        case FLODANCE ->
            report(
                output.withProgress(
                    bar -> flags.flodance(d, points, false).fit(matrix, options.withProgress(bar))),
                flags.points(points),
                d);
        case SLQ -> {
          flags.requireAllPoints(points);
          SlqEstimate slq =
              output.withProgress(
                  bar -> flags.slq(true).estimate(matrix, options.withProgress(bar)));
          print(
              slq,
              matrix.order(),
              fields ->
                  fields
                      .with("samples", slq.samples())
                      .with("outliers", slq.outliers())
                      .with("quadratureChange", slq.quadratureChange()));
        }
        case WITHIN -> {
          BoundedEstimate bounded =
              (BoundedEstimate)
                  output.withProgress(
                      bar -> method.estimate(matrix, d, flags, options.withProgress(bar)));
          print(
              bounded,
              matrix.order(),
              fields ->
                  fields
                      .with("method", bounded.isExact() ? "exact" : "slq")
                      .with("preconditioner", bounded.preconditioner())
                      .with("passes", bounded.passes()));
        }
        default ->
            print(
                output.withProgress(
                    bar -> method.estimate(matrix, d, flags, options.withProgress(bar))),
                matrix.order(),
                _ -> {});
      }
    }
  }

  private void report(ScalingLaw law, long points, int outputs) {
    print(
        law.estimate(points),
        points * outputs,
        fields -> {
          fields
              .with("points", points)
              .with("samples", law.observed().length)
              .with("law", law.terms().isPresent() ? "published" : "drifting")
              .with("burnIn", law.burnIn());
          law.terms().ifPresent(terms -> fields.with("terms", terms));
          fields.with("coefficients", Arrays.stream(law.coefficients()).boxed().toList());
        });
    if (curves != null) {
      Curves.of(law, points).save(curves);
    }
    if (plot != null) {
      Plot.save(Curves.of(law, points), "FLODANCE on " + file.getFileName(), plot);
    }
  }

  private void print(Estimate estimate, long order, Consumer<Fields> details) {
    Fields fields = new Fields().with("logabsdet", estimate.logAbsDet());
    estimate
        .interval()
        .ifPresent(interval -> fields.with("interval", List.of(interval.low(), interval.high())));
    fields.with("method", method).with("order", order);
    details.accept(fields);
    List<String> warnings = output.allWarnings(estimate.warnings());
    double seconds = (System.nanoTime() - start) / 1e9;
    output.result(
        () ->
            fields
                .with("flops", estimate.flops())
                .with("seconds", seconds)
                .with("warnings", warnings),
        () -> fields.with("time", Sizes.duration(seconds)));
  }
}
