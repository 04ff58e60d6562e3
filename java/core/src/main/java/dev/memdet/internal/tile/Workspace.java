package dev.memdet.internal.tile;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;

import dev.memdet.Precision;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Posix;
import dev.memdet.internal.host.Team;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;

/**
 * Owns a run's native memory, and holds it to the plan.
 *
 * <p>Its segments have no lifetime of their own, so that the run's threads can share them without a
 * shared arena, whose closing pauses the whole JVM. Those threads must end before it is closed.
 */
public final class Workspace implements AutoCloseable {
  private static final long HUGE_PAGE = 2 << 20;
  private static final long CACHE_LINE = 64;

  @SuppressWarnings("MustBeClosedChecker") // Closed with the workspace.
  private final Arena small = Arena.ofConfined();

  private final List<MemorySegment> large = new ArrayList<>();
  private final long limit;
  private long held;
  private long peak;

  public Workspace(long limit) {
    this.limit = limit;
  }

  /** A zeroed tile that counts against the plan. */
  public Tile tile(int rows, int columns, Precision precision) {
    return Tile.dense(
        allocate((long) rows * columns * precision.bytes()), rows, columns, precision);
  }

  /** A copy of a few doubles that counts against the plan. It saves zeroing the memory first. */
  public MemorySegment copyOf(MemorySegment doubles) {
    charge(doubles.byteSize());
    long count = doubles.byteSize() / Double.BYTES;
    return shareable(small.allocateFrom(JAVA_DOUBLE, doubles, JAVA_DOUBLE_UNALIGNED, 0, count));
  }

  /** Zeroed memory that counts against the plan. */
  public MemorySegment allocate(long bytes) {
    charge(bytes);
    return bookkeeping(bytes);
  }

  /**
   * The same, with the page faults taken, by each member in a stretch of its own. Threads that
   * fault on the same huge page each clear one, and all but one are thrown away.
   */
  public MemorySegment allocate(long bytes, Team team) {
    MemorySegment memory = allocate(bytes);
    int pages = (int) (memory.byteSize() / HUGE_PAGE);
    team.split(
        pages,
        Math.min(pages / 4, 8 * team.size()),
        some -> {
          for (int page = some.start(); page < some.end(); page++) {
            memory.asSlice(page * HUGE_PAGE, 1).fill((byte) 0);
          }
        });
    return memory;
  }

  /** Zeroed memory for vectors, which the planner allows for in proportion to the order. */
  public MemorySegment bookkeeping(long bytes) {
    if (bytes < 2 * HUGE_PAGE) {
      return shareable(small.allocate(bytes, CACHE_LINE));
    }
    // An arena would zero it page by page, before huge pages could be asked for.
    MemorySegment block = Posix.allocate(bytes + HUGE_PAGE);
    if (block.address() == 0) {
      throw Failures.resource(
          "The system refused %s of memory. Lower the budget (--max-mem).", Failures.size(bytes));
    }
    large.add(block);
    MemorySegment aligned = block.asSlice(-block.address() & (HUGE_PAGE - 1), bytes);
    Posix.preferHugePages(aligned);
    return aligned;
  }

  /** The same memory, usable from any thread until its owner frees it. */
  public static MemorySegment shareable(MemorySegment memory) {
    return MemorySegment.ofAddress(memory.address()).reinterpret(memory.byteSize());
  }

  /** Counts memory that is held elsewhere, such as a mapped window. A negative size releases it. */
  public synchronized void charge(long bytes) {
    held += bytes;
    peak = Math.max(peak, held);
    if (held > limit) {
      throw new IllegalStateException(held + " bytes are held, but " + limit + " were planned");
    }
  }

  public synchronized long peak() {
    return peak;
  }

  @Override
  public void close() {
    small.close();
    large.forEach(Posix::free);
  }
}
