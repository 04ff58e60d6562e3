package dev.memdet.cli;

import dev.memdet.ElementType;
import dev.memdet.Kernels;
import dev.memdet.LogDet;
import dev.memdet.Memdet;
import dev.memdet.MemdetException;
import dev.memdet.Options;
import dev.memdet.formats.MatrixFile;
import dev.memdet.formats.MatrixFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** On a line, the Matérn process of smoothness 1/2 is Markov, so its determinant is known. */
@Command(description = "Write a Matern covariance matrix, and factor it in an eighth of its size.")
final class DemoCommand implements Runnable {
  private static final double LENGTH_SCALE = 0.1;

  @Option(
      names = "--order",
      paramLabel = "M",
      description = "The number of points, from 100. By default, 6000.")
  private int order = 6000;

  @Mixin private final Output output;

  DemoCommand(Output output) {
    this.output = output;
  }

  @Override
  public void run() {
    if (order < 100) {
      throw Output.usage("--order must be at least 100, not " + order + ".");
    }
    double[] points =
        IntStream.range(0, order).mapToDouble(i -> (i + Math.sin(i) / 3) / order).toArray();
    long bytes = (long) order * order * Double.BYTES;
    output.note(
        "Writing a Matern covariance matrix of order " + order + " (" + Sizes.bytes(bytes) + ").");
    LogDet result;
    try (MatrixFile matrix = save(points)) {
      output.note("Factoring it in " + Sizes.bytes(bytes / 8) + " of memory.");
      Options options = Options.defaults().withMaxMemory(bytes / 8);
      result = output.withProgress(matrix, options, shown -> Memdet.logDet(matrix, shown));
    }
    double exact =
        IntStream.range(1, order)
            .mapToDouble(
                i -> Math.log(-Math.expm1(-2 * (points[i] - points[i - 1]) / LENGTH_SCALE)))
            .sum();
    List<String> warnings = output.warn(result.warnings());
    output.result(
        () -> LogdetReport.json(result, warnings).with("closedForm", exact),
        () -> LogdetReport.lines(result).with("closed form", exact));
  }

  /** The file has no name once it is open, so nothing is left behind. */
  private static MatrixFile save(double[] points) {
    Path directory = Memdet.environment().scratchDirectory();
    try {
      Path file = Files.createFile(directory.resolve("memdet-demo-" + System.nanoTime() + ".npy"));
      file.toFile().deleteOnExit();
      try {
        MatrixFiles.write(
            file,
            Kernels.matern(
                Arrays.stream(points).mapToObj(x -> new double[] {x}).toArray(double[][]::new),
                0.5,
                LENGTH_SCALE),
            ElementType.FLOAT64);
        return MatrixFiles.open(file);
      } finally {
        Files.delete(file);
      }
    } catch (IOException e) {
      throw new MemdetException(
          MemdetException.Kind.RESOURCE,
          "Cannot write to " + directory + ". Point TMPDIR elsewhere.",
          e);
    }
  }
}
