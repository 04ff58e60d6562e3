package dev.memdet.internal.host;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;

import dev.memdet.Remedy;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;

/**
 * Allocates native memory, and frees all of it when it is closed.
 *
 * <p>Its segments have no lifetime of their own, so that a run's threads can share them without a
 * shared arena, whose closing pauses the whole JVM. Those threads must end before it is closed.
 */
public final class NativeMemory implements AutoCloseable {
  public static final long HUGE_PAGE = 2 << 20;
  private static final long CACHE_LINE = 64;

  @SuppressWarnings("MustBeClosedChecker") // Closed with this object.
  private final Arena small = Arena.ofConfined();

  private boolean usesArena;

  private final List<MemorySegment> large = new ArrayList<>();

  /** Zeroed memory that starts on a cache line. */
  public MemorySegment allocate(long bytes) {
    if (bytes < 2 * HUGE_PAGE) {
      usesArena = true;
      return shareable(small.allocate(bytes, CACHE_LINE));
    }
    return allocateForAnyThread(bytes);
  }

  /** The same. If no other method is used, any thread may close this. */
  public MemorySegment allocateForAnyThread(long bytes) {
    long alignment = bytes < 2 * HUGE_PAGE ? CACHE_LINE : HUGE_PAGE;
    // An arena would zero it page by page, before huge pages could be asked for.
    MemorySegment block = Posix.allocate(bytes + alignment);
    if (block.address() == 0) {
      throw Failures.resource(
              "The system refused %s of memory. Lower the budget (%s).",
              Failures.size(bytes), Remedy.MAX_MEMORY)
          .needing(bytes);
    }
    large.add(block);
    MemorySegment aligned = block.asSlice(-block.address() & (alignment - 1), bytes);
    if (alignment == HUGE_PAGE) {
      Posix.preferHugePages(aligned);
    }
    return aligned;
  }

  /** A copy of a few doubles. It saves zeroing the memory first. */
  public MemorySegment copyOf(MemorySegment doubles) {
    usesArena = true;
    long count = doubles.byteSize() / Double.BYTES;
    return shareable(small.allocateFrom(JAVA_DOUBLE, doubles, JAVA_DOUBLE_UNALIGNED, 0, count));
  }

  /** The same memory, usable from any thread until its owner frees it. */
  public static MemorySegment shareable(MemorySegment memory) {
    return MemorySegment.ofAddress(memory.address()).reinterpret(memory.byteSize());
  }

  @Override
  public void close() {
    if (usesArena) {
      small.close();
    }
    large.forEach(Posix::free);
  }
}
