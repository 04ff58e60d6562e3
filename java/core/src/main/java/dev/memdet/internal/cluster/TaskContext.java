package dev.memdet.internal.cluster;

import dev.memdet.MatrixSource;
import dev.memdet.MemdetException;
import dev.memdet.Options;
import dev.memdet.Remedy;
import dev.memdet.internal.blas.BlasLibrary;
import dev.memdet.internal.host.AvailableMemory;
import dev.memdet.internal.host.Failures;
import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** What a worker is told of an attempt, and the tasks that it can run with that. */
record TaskContext(Opener opener, PortableOptions options, String drafts, int order)
    implements Serializable {
  /**
   * What a worker found.
   *
   * @param problem why it cannot work, or nothing
   */
  record Worker(String host, long process, long availableBytes, String problem)
      implements Serializable {}

  /** A value, or why the run cannot go on, or neither if another task has halted the attempt. */
  record Reply<T>(@Nullable T value, @Nullable MemdetException failure) implements Serializable {}

  /** Work on the matrix. */
  interface Work<T> extends Serializable {
    T run(int item, MatrixSource matrix, Options options, BooleanSupplier killed);
  }

  Heartbeats heartbeats() {
    return new Heartbeats(Path.of(drafts));
  }

  /** Tries all that a step will need. */
  Worker survey(int item) {
    String problem = "";
    try {
      requireVisible();
      heartbeats().sign(item);
      open().close();
      BlasLibrary.get();
    } catch (IOException | UnsupportedOperationException e) {
      problem =
          "The executor on %s cannot write and link files in %s: %s. Name a directory on a shared file system that has hard links, and run the executors as its owner (%s)."
              .formatted(host(), heartbeats().checkpoint(), e, Remedy.CHECKPOINT);
    } catch (MemdetException e) {
      problem = Objects.requireNonNull(e.getMessage());
    }
    return new Worker(host(), ProcessHandle.current().pid(), AvailableMemory.bytes(), problem);
  }

  /** Throws only what another try, perhaps elsewhere, could mend. */
  <T> Reply<T> run(Work<T> work, int item, BooleanSupplier killed) {
    requireVisible();
    if (heartbeats().isHalted()) {
      return new Reply<>(null, null);
    }
    try (Opener.Opened opened = open()) {
      try {
        return new Reply<>(work.run(item, opened.matrix(), options.restore(), killed), null);

      } catch (MemdetException e) {
        if (e.kind() == MemdetException.Kind.RESOURCE || e.getCause() instanceof IOException) {
          throw e;
        }
        heartbeats().halt();
        return new Reply<>(null, e);
      } catch (CancellationException e) {
        if (!heartbeats().isHalted()) {
          throw e;
        }
        return new Reply<>(null, null);
      }
    }
  }

  private void requireVisible() {
    if (!heartbeats().isVisible()) {
      throw Failures.input(
          "The executor on %s cannot see %s. Name a directory that the driver and all executors"
              + " have under one path, on a shared file system (%s).",
          host(), heartbeats().checkpoint(), Remedy.CHECKPOINT);
    }
  }

  private Opener.Opened open() {
    Opener.Opened opened;
    try {
      opened = opener.open(options.restore());
    } catch (MemdetException e) {
      throw Failures.input(
          "The executor on %s cannot open the matrix, which every executor must see. %s",
          host(), e);
    }
    int found = opened.matrix().order();
    if (found != order) {
      opened.close();
      throw Failures.input(
          "The matrix has order %d on the driver, but %d on %s. Give all of them the same one.",
          order, found, host());
    }
    return opened;
  }

  /** As the kernel has it, since a look-up in the name service can take seconds. */
  private static String host() {
    try {
      return Files.readString(Path.of("/proc/sys/kernel/hostname")).strip();
    } catch (IOException e) {
      return "an unnamed host";
    }
  }
}
