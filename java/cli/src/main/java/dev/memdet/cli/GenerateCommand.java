package dev.memdet.cli;

import dev.memdet.ElementType;
import dev.memdet.Options;
import dev.memdet.formats.MatrixFiles;
import java.nio.file.Path;
import java.util.Random;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Write a kernel matrix, or any matrix that can be read, as a .npy file.")
final class GenerateCommand implements Runnable {
  enum Stored {
    FLOAT64,
    FLOAT32,
    FLOAT16
  }

  @Parameters(paramLabel = "OUT.npy", description = "The file to write.")
  private Path file = Path.of("");

  @Option(
      names = "--from",
      paramLabel = "FILE",
      description = "The points, the Jacobian or the matrix.")
  private @Nullable Path source;

  @Option(
      names = "--points",
      paramLabel = "N",
      description = "Or draw this many points from the unit cube, for a Matern or RBF kernel.")
  private int points;

  @Option(
      names = "--dimension",
      paramLabel = "P",
      description = "The cube's dimension. By default, 2.")
  private int dimension = 2;

  @Option(names = "--seed", paramLabel = "K", description = "The seed of the points.")
  private long seed;

  @Option(
      names = "--store",
      paramLabel = "float64|float32|float16",
      description = "The type to write.")
  private Stored stored = Stored.FLOAT64;

  @Mixin private InputFlags input = new InputFlags();
  @Mixin private final Output output;

  GenerateCommand(Output output) {
    this.output = output;
  }

  @Override
  public void run() {
    if (source == null ? points < 1 || dimension < 1 : points != 0) {
      throw Output.usage("Give either --from, or a positive --points and --dimension.");
    }
    Output.requireWritable(file, source);
    try (Opened opened =
        source == null ? input.over(drawn()) : input.open(source, Options.defaults())) {
      int order = opened.matrix().order();
      MatrixFiles.write(file, opened.matrix(), ElementType.valueOf(stored.name()));
      Fields fields =
          new Fields()
              .with("file", file.toString())
              .with("order", order)
              .with("bytes", file.toFile().length());
      output.result(() -> fields, () -> fields);
    }
  }

  private double[][] drawn() {
    Random random = new Random(seed);
    return Stream.generate(() -> random.doubles(dimension).toArray())
        .limit(points)
        .toArray(double[][]::new);
  }
}
