package dev.memdet.cli;

import dev.memdet.Environment;
import dev.memdet.Memdet;
import java.io.IOException;
import java.nio.file.Files;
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
    Fields device = new Fields();
    if (machine.deviceProblem().isEmpty()) {
      device
          .with("deviceCheck", machine.checkDevice().orElse("passed"))
          .with(
              "deviceLibraries",
              machine.deviceLibraries().stream().map(DoctorCommand::versioned).toList())
          .with("deviceDriver", driver());
    }
    String system =
        System.getProperty("os.name")
            + " "
            + System.getProperty("os.version")
            + " "
            + System.getProperty("os.arch");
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
                .with("system", system)
                .with("devices", machine.devices())
                .with(device),
        () ->
            new Fields()
                .with("system", system)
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
                    machine.deviceProblem().orElseGet(() -> String.join(", ", machine.devices())))
                .with(device));
  }

  /** A library's full version is in the name that its link leads to. */
  private static String versioned(Path library) {
    try {
      return library.toRealPath().toString();
    } catch (IOException e) {
      return library.toString();
    }
  }

  private static String driver() {
    try {
      return Files.readString(Path.of("/proc/driver/nvidia/version"))
          .lines()
          .findFirst()
          .orElse("unknown");
    } catch (IOException e) {
      return "unknown";
    }
  }
}
