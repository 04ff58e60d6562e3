package dev.memdet.cli;

import dev.memdet.Memdet;
import dev.memdet.Plan;
import dev.memdet.Traffic;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(description = "Print the memory, scratch, traffic, flops and time that logdet would need.")
final class PlanCommand implements Runnable {
  @Parameters(paramLabel = "FILE|ORDER", description = "The matrix, or just its order.")
  private String matrix = "";

  @Mixin private RunFlags run = new RunFlags();
  @Mixin private InputFlags input = new InputFlags();
  @Mixin private final Output output;

  PlanCommand(Output output) {
    this.output = output;
  }

  @Override
  public void run() {
    Plan plan = plan();
    double seconds = Memdet.environment().expectedSeconds(plan);
    output.result(
        () -> json(plan).with("expectedSeconds", seconds),
        () ->
            new Fields()
                .with("order", plan.order())
                .with(
                    "factorization",
                    Fields.word(plan.factorization())
                        + ", "
                        + Fields.word(plan.schedule())
                        + " schedule, "
                        + blocks(plan))
                .with(
                    "memory",
                    Sizes.bytes(plan.memoryBytes()) + " of " + Sizes.bytes(plan.budgetBytes()))
                .with("device", device(plan.deviceMemoryBytes(), plan.uploadBytes()))
                .with("scratch", Sizes.bytes(plan.scratchBytes()))
                .with("traffic", traffic(plan.traffic()))
                .with("work", Sizes.scaled(plan.flops(), "flop"))
                .with(
                    "expected time",
                    Sizes.duration(seconds) + " on this machine, with a disk of 500 MB/s"));
  }

  private Plan plan() {
    if (matrix.matches("-?\\d{1,9}") && !Files.exists(Path.of(matrix))) {
      return Memdet.plan(Integer.parseInt(matrix), run.options());
    }
    try (InputFlags.Input opened = input.open(Path.of(matrix), run.options())) {
      return Memdet.plan(opened.matrix(), run.options());
    }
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
