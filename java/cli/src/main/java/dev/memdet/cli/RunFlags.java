package dev.memdet.cli;

import dev.memdet.Backend;
import dev.memdet.Options;
import dev.memdet.Precision;
import dev.memdet.Schedule;
import dev.memdet.Structure;
import dev.memdet.Triangle;
import dev.memdet.formats.MatrixFiles;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that become the library's options. */
final class RunFlags {
  enum Assume {
    AUTO(Structure.AUTO),
    GEN(Structure.GENERAL),
    SYM(Structure.SYMMETRIC),
    SPD(Structure.POSITIVE_DEFINITE);

    final Structure structure;

    Assume(Structure structure) {
      this.structure = structure;
    }
  }

  enum Jitter {
    NONE,
    AUTO
  }

  enum Half {
    L,
    U
  }

  @Option(
      names = "--assume",
      paramLabel = "auto|gen|sym|spd",
      description = "General, symmetric or positive definite. By default it is found out.")
  private Assume assume = Assume.AUTO;

  @Option(
      names = "--triangle",
      paramLabel = "l|u",
      description = "Read only this half of a symmetric matrix.")
  private @Nullable Half triangle;

  @Option(
      names = "--no-pivoting",
      description = "Keep a symmetric matrix in its order, so that its minors are its own.")
  private boolean inOrder;

  @Option(names = "--scale", paramLabel = "T", description = "Work on T*A + D*I.")
  private double scale = 1;

  @Option(
      names = "--shift",
      paramLabel = "D",
      description = "A number, or a file with one number for each row.")
  private @Nullable String shift;

  @Option(
      names = "--num-blocks",
      paramLabel = "N",
      description = "Force an N by N grid, or N slabs for LU.")
  private @Nullable Integer blocks;

  @Option(
      names = "--schedule",
      paramLabel = "default|paper",
      description = "The order of the block steps.")
  private Schedule schedule = Schedule.DEFAULT;

  @Option(
      names = "--precision",
      paramLabel = "float64|float32",
      description = "The type of the arithmetic.")
  private Precision precision = Precision.FLOAT64;

  @Option(
      names = "--checkpoint",
      paramLabel = "DIR",
      description =
          "Keep the run's progress and its factor here. The same command then resumes it.")
  private @Nullable Path checkpoint;

  @Option(
      names = "--extend",
      paramLabel = "OLD",
      description =
          "Build on the factor of the leading block in this checkpoint directory, and pay only for"
              + " the new rows.")
  private @Nullable Path extension;

  @Option(
      names = "--jitter",
      paramLabel = "auto",
      description = "Add to the diagonal about the least that makes Cholesky succeed.")
  private Jitter jitter = Jitter.NONE;

  @Option(
      names = "--max-device-mem",
      paramLabel = "SIZE",
      converter = Sizes.class,
      description = "The GPU's memory budget. By default, nine tenths of what is free.")
  private @Nullable Long maxDeviceMemory;

  @Option(
      names = "--backend",
      paramLabel = "auto|cpu|cuda",
      description = "Where the arithmetic runs.")
  private Backend backend = Backend.AUTO;

  @Mixin private ResourceFlags resources = new ResourceFlags();

  /** Takes one of the commonest flags without the parser, and throws for any other. */
  void set(String flag, String value) {
    String constant = value.toUpperCase(Locale.ROOT);
    switch (flag) {
      case "--assume" -> assume = Assume.valueOf(constant);
      case "--triangle" -> triangle = Half.valueOf(constant);
      case "--precision" -> precision = Precision.valueOf(constant);
      case "--max-mem" -> resources.setMaxMemory(new Sizes().convert(value));
      default -> throw new IllegalArgumentException(flag);
    }
  }

  Options options() {
    Options options =
        Options.defaults()
            .withStructure(assume.structure)
            .withPivoting(!inOrder)
            .withScale(scale)
            .withSchedule(schedule)
            .withPrecision(precision)
            .withAutoJitter(jitter == Jitter.AUTO)
            .withBackend(backend);
    options = extension == null ? options : options.withExtension(extension);
    options =
        triangle == null
            ? options
            : options.withTriangle(triangle == Half.L ? Triangle.LOWER : Triangle.UPPER);
    options = resources.applyTo(options);
    options = maxDeviceMemory == null ? options : options.withMaxDeviceMemory(maxDeviceMemory);
    options = blocks == null ? options : options.withBlocks(blocks);

    options = checkpoint == null ? options : options.withCheckpoint(checkpoint);

    return shift == null ? options : shifted(options, shift);
  }

  private static Options shifted(Options options, String shift) {
    try {
      return options.withShift(Double.parseDouble(shift));
    } catch (NumberFormatException e) {
      if (!Files.exists(Path.of(shift))) {
        throw Output.usage("--shift takes a number or a file, and '" + shift + "' is neither.");
      }
      return options.withDiagonalShift(MatrixFiles.readVector(Path.of(shift)));
    }
  }
}
