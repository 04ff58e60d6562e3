package dev.memdet.cli;

import dev.memdet.Factor;
import dev.memdet.LogDet;
import dev.memdet.Memdet;
import dev.memdet.Options;
import dev.memdet.formats.MatrixFiles;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Give the inverse, or its diagonal, from a finished checkpoint directory.")
final class InverseCommand implements Runnable {
  @Parameters(paramLabel = "DIR", description = "The directory of logdet --checkpoint.")
  private Path directory = Path.of("");

  @Option(names = "--diagonal", paramLabel = "OUT.npy", description = "Save the diagonal.")
  private @Nullable Path diagonal;

  @Option(names = "--out", paramLabel = "OUT.npy", description = "Save the whole inverse.")
  private @Nullable Path out;

  @Mixin private ResourceFlags resources = new ResourceFlags();
  @Mixin private final Output output;

  InverseCommand(Output output) {
    this.output = output;
  }

  @Override
  public void run() {
    Output.requireWritable(diagonal, SolveCommand.remembered(directory));
    Output.requireWritable(out, SolveCommand.remembered(directory), diagonal);
    Fields fields =
        output.withProgress(bar -> {
          try (Factor factor =
              Memdet.openFactor(
                  directory, resources.applyTo(Options.defaults()).withProgress(bar))) {
            output.warn(factor.logDet().warnings());
            return invert(factor);
          }
        });
    output.result(() -> fields.with("warnings", output.allWarnings(List.of())), () -> fields);
  }

  private Fields invert(Factor factor) {
    LogDet result = factor.logDet();
    Fields fields =
        new Fields()
            .with("order", result.order())
            .with("logabsdet", result.logAbsDet())
            .with("sign", result.sign());
    if (diagonal != null || out == null) {
      double[] entries = factor.inverseDiagonal();
      fields.with("trace", Arrays.stream(entries).sum());
      if (diagonal != null) {
        MatrixFiles.write(diagonal, entries);
      }
    }
    if (out != null) {
      factor.writeInverse(out);
    }
    return fields;
  }
}
