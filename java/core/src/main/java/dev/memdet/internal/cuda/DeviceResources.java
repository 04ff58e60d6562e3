package dev.memdet.internal.cuda;

import static dev.memdet.internal.cuda.CudaLibraries.check;

import dev.memdet.Remedy;
import dev.memdet.bindings.cuda.Cuda;
import dev.memdet.internal.host.Failures;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;

/**
 * Owns one run's streams, events, handles and memory on the device, and holds that memory to a
 * budget.
 */
final class DeviceResources implements AutoCloseable {
  private final Deque<Runnable> releases = new ArrayDeque<>();
  private final List<MemorySegment> streams = new ArrayList<>();
  private final long budget;
  private long held;

  DeviceResources(long budget) {
    this.budget = budget;
  }

  /** Calls a function that returns a handle through its argument. */
  MemorySegment create(
      String call,
      java.util.function.ToIntFunction<MemorySegment> create,
      Consumer<MemorySegment> destroy) {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment result = arena.allocate(ValueLayout.ADDRESS);
      check(create.applyAsInt(result), call);
      MemorySegment handle = result.get(ValueLayout.ADDRESS, 0);
      releases.push(() -> destroy.accept(handle));
      return handle;
    }
  }

  MemorySegment stream() {
    streams.add(
        create(
            "cudaStreamCreateWithFlags",
            out -> Cuda.cudaStreamCreateWithFlags(out, Cuda.cudaStreamNonBlocking()),
            Cuda::cudaStreamDestroy));
    return streams.getLast();
  }

  MemorySegment event() {
    return create(
        "cudaEventCreateWithFlags",
        out -> Cuda.cudaEventCreateWithFlags(out, Cuda.cudaEventDisableTiming()),
        Cuda::cudaEventDestroy);
  }

  /** The segment has a size so that views of it are checked, but the host must never read it. */
  MemorySegment onDevice(long bytes) {
    if (bytes > budget - held) {
      throw Failures.resource(
          "A device budget of %s is too small: the run needs at least %s. Raise it (%s), or lower"
              + " %s.",
          Failures.size(budget),
          Failures.size(held + bytes),
          Remedy.MAX_DEVICE_MEMORY,
          Remedy.MAX_MEMORY);
    }
    held += bytes;
    return create("cudaMalloc", out -> Cuda.cudaMalloc(out, Math.max(1, bytes)), Cuda::cudaFree)
        .reinterpret(bytes);
  }

  MemorySegment pinned(long bytes) {
    return create(
            "cudaMallocHost",
            out -> Cuda.cudaMallocHost(out, Math.max(1, bytes)),
            Cuda::cudaFreeHost)
        .reinterpret(bytes);
  }

  long held() {
    return held;
  }

  /**
   * Every result has been waited for and checked by now, so a failure here can change no answer.
   */
  @Override
  public void close() {
    streams.forEach(Cuda::cudaStreamSynchronize);
    releases.forEach(Runnable::run);
  }
}
