package dev.memdet.cli;

import dev.memdet.MatrixSource;
import dev.memdet.Memdet;
import dev.memdet.Options;
import dev.memdet.Plan;
import dev.memdet.Traffic;
import dev.memdet.internal.bridge.Projection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Print the memory, scratch, traffic, flops and time that logdet would need.")
final class PlanCommand implements Runnable {
  @Parameters(paramLabel = "FILE|ORDER", description = "The matrix, or just its order.")
  private String matrix = "";

  @Option(
      names = "--nodes",
      paramLabel = "N",
      description =
          "Plan for a Spark cluster of N nodes. --max-mem and --threads then describe one node,"
              + " whose cores are taken to be as fast as this machine's.")
  private @Nullable Integer nodes;

  @Option(
      names = "--bandwidth",
      paramLabel = "SIZE",
      converter = Sizes.class,
      description =
          "With --nodes: the bytes that the shared file system moves in a second. By default there"
              + " is no limit.")
  private @Nullable Long bandwidth;

  @Mixin private RunFlags run = new RunFlags();
  @Mixin private InputFlags input = new InputFlags();
  @Mixin private final Output output;

  PlanCommand(Output output) {
    this.output = output;
  }

  @Override
  public void run() {
    Options options = run.options();
    if (nodes == null ? bandwidth != null : nodes < 1 || (bandwidth != null && bandwidth < 1)) {
      throw Output.usage(
          "--nodes and --bandwidth must be positive, and --bandwidth needs --nodes.");
    }
    if (nodes != null) {
      project(options, nodes, bandwidth == null ? Double.POSITIVE_INFINITY : (double) bandwidth);
      return;
    }
    Plan plan =
        ofInput(order -> Memdet.plan(order, options), source -> Memdet.plan(source, options));
    double seconds = Memdet.environment().expectedSeconds(plan);
    output.result(
        () -> json(plan).with("expectedSeconds", seconds),
        () ->
            lines(plan)
                .with(
                    "expected time",
                    Sizes.duration(seconds) + " on this machine, with a disk of 500 MB/s"));
  }

  private void project(Options options, int count, double rate) {
    Projection model =
        ofInput(
            order -> Projection.of(order, options, count, rate),
            source -> Projection.of(source, options, count, rate));
    output.result(
        () ->
            json(model.plan())
                .with("nodes", count)
                .with("expectedSeconds", model.seconds())
                .with("workSeconds", model.workSeconds())
                .with("criticalPathSeconds", model.criticalPathSeconds())
                .with("bytesPerSecond", model.bytesPerSecond()),
        () ->
            lines(model.plan())
                .with(
                    "even share",
                    Sizes.duration(model.workSeconds()) + " on each of " + count + " nodes")
                .with("critical path", Sizes.duration(model.criticalPathSeconds()))
                .with("file system", Sizes.scaled(model.bytesPerSecond(), "B/s") + " on average")
                .with("projected time", Sizes.duration(model.seconds())));
  }

  private <T> T ofInput(IntFunction<T> ofOrder, Function<MatrixSource, T> ofMatrix) {
    if (matrix.matches("-?\\d{1,9}") && !Files.exists(Path.of(matrix))) {
      return ofOrder.apply(Integer.parseInt(matrix));
    }
    try (Opened opened = input.open(Path.of(matrix), run.options())) {
      return ofMatrix.apply(opened.matrix());
    }
  }

  private static Fields lines(Plan plan) {
    return new Fields()
        .with("order", plan.order())
        .with(
            "factorization",
            Fields.word(plan.factorization())
                + ", "
                + Fields.word(plan.schedule())
                + " schedule, "
                + blocks(plan))
        .with("memory", Sizes.bytes(plan.memoryBytes()) + " of " + Sizes.bytes(plan.budgetBytes()))
        .with("device", device(plan.deviceMemoryBytes(), plan.uploadBytes()))
        .with("scratch", Sizes.bytes(plan.scratchBytes()))
        .with("traffic", traffic(plan.traffic()))
        .with("work", Sizes.scaled(plan.flops(), "flop"));
  }

  static Fields json(Plan plan) {
    return new Fields()
        .with("order", plan.order())
        .with("factorization", plan.factorization())
        .with("schedule", plan.schedule())
        .with("budgetBytes", plan.budgetBytes())
        .with("blocks", plan.blocks())
        .with("blockSize", plan.blockSize())
        .with("residentBlocks", plan.residentBlocks())
        .with("scratchBlocks", plan.scratchBlocks())
        .with("memoryBytes", plan.memoryBytes())
        .with("scratchBytes", plan.scratchBytes())
        .with("io", Fields.of(plan.traffic()))
        .with("flops", plan.flops())
        .with("backend", plan.backend())
        .with("deviceMemoryBytes", plan.deviceMemoryBytes())
        .with("uploadBytes", plan.uploadBytes());
  }

  static String blocks(Plan plan) {
    return plan.blocks() == 1
        ? "in one block"
        : "in " + plan.blocks() + " blocks of " + plan.blockSize();
  }

  static String traffic(Traffic traffic) {
    return Sizes.bytes(traffic.bytesRead())
        + " read, "
        + Sizes.bytes(traffic.bytesWritten())
        + " written";
  }

  static String device(long held, long sent) {
    return held == 0 ? "none" : Sizes.bytes(held) + " held, " + Sizes.bytes(sent) + " sent";
  }
}
