package dev.memdet.cli;

import dev.memdet.Environment;
import dev.memdet.Memdet;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(description = "Print the library, CPU kernel, threads, memory and scratch space in use.")
final class DoctorCommand implements Runnable {
  @Mixin private final Output output;

  DoctorCommand(Output output) {
    this.output = output;
  }

  @Override
  public void run() {
    Environment machine = Memdet.environment();
    Path scratch = machine.scratchDirectory();
    long free = scratch.toFile().getUsableSpace();
    output.result(
        () ->
            new Fields()
                .with("java", Runtime.version().toString())
                .with("library", machine.library())
                .with("cpuKernel", machine.cpuKernel())
                .with("threads", machine.threads())
                .with("availableMemoryBytes", machine.availableMemoryBytes())
                .with("defaultBudgetBytes", machine.defaultBudgetBytes())
                .with("scratchDirectory", scratch.toString())
                .with("scratchFreeBytes", free)
                .with("devices", machine.devices()),
        () ->
            new Fields()
                .with("java", Runtime.version())
                .with("library", machine.library())
                .with("cpu kernel", machine.cpuKernel())
                .with("threads", machine.threads())
                .with(
                    "memory",
                    Sizes.bytes(machine.availableMemoryBytes())
                        + " available, "
                        + Sizes.bytes(machine.defaultBudgetBytes())
                        + " as the default budget")
                .with("scratch", scratch + ", " + Sizes.bytes(free) + " free")
                .with(
                    "cuda",
                    machine.deviceProblem().orElseGet(() -> String.join(", ", machine.devices()))));
  }
}
