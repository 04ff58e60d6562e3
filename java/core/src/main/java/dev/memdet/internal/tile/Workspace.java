package dev.memdet.internal.tile;

import dev.memdet.Precision;
import dev.memdet.internal.host.NativeMemory;
import dev.memdet.internal.host.Team;
import java.lang.foreign.MemorySegment;

/** Owns a run's native memory, and holds it to the plan. */
public final class Workspace implements AutoCloseable {
  private final NativeMemory memory = new NativeMemory();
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
    return memory.copyOf(doubles);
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
    return touched(allocate(bytes), team);
  }

  /** The same, for a workspace that holds nothing else and that any thread may close. */
  public MemorySegment allocateForAnyThread(long bytes, Team team) {
    charge(bytes);
    return touched(memory.allocateForAnyThread(bytes), team);
  }

  private static MemorySegment touched(MemorySegment block, Team team) {
    int pages = (int) (block.byteSize() / NativeMemory.HUGE_PAGE);
    team.split(
        pages,
        Math.min(pages / 4, 8 * team.size()),
        some -> {
          for (int page = some.start(); page < some.end(); page++) {
            block.asSlice(page * NativeMemory.HUGE_PAGE, 1).fill((byte) 0);
          }
        });
    return block;
  }

  /** Zeroed memory for vectors, which the planner allows for in proportion to the order. */
  public MemorySegment bookkeeping(long bytes) {
    return memory.allocate(bytes);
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
    memory.close();
  }
}
