package dev.memdet.internal.store;

import dev.memdet.Precision;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.host.Threads;
import dev.memdet.internal.plan.Buffers;
import dev.memdet.internal.plan.Extent;
import dev.memdet.internal.store.TileStore.Window;
import dev.memdet.internal.tile.Tile;
import dev.memdet.internal.tile.Workspace;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.channels.ClosedByInterruptException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Moves blocks between a store and the arithmetic, reading ahead on one thread and writing behind
 * on another. A read always sees every write that was asked for before it.
 */
public final class TileIo implements AutoCloseable {
  /** Handing a block to another thread costs as much as copying one of this size. */
  public static final long SMALL_BLOCK_BYTES = 64 << 10;

  private record Write(Extent extent, MemorySegment buffer, CompletableFuture<Void> done) {}

  private final TileStore store;
  private final Precision precision;
  private final Team team;
  private final Meter meter;
  private final int readAhead;
  private final List<ExecutorService> pools = new ArrayList<>();
  private final Executor reader;
  private final Executor writer;
  private final Deque<MemorySegment> freeBuffers = new ArrayDeque<>();
  private final Deque<Write> writes = new ArrayDeque<>();
  private CompletableFuture<Void> lastAction = CompletableFuture.completedFuture(null);

  private volatile boolean closed;

  public TileIo(
      TileStore store,
      Buffers buffers,
      Precision precision,
      Workspace workspace,
      Team team,
      Meter meter) {
    this.team = team;
    this.store = store;
    this.precision = precision;
    // Nothing travels to or from a store in memory.
    this.meter = store instanceof MemoryStore ? Meter.unobserved() : meter;
    readAhead = buffers.reads();
    long blockBytes = buffers.block() * precision.bytes();
    for (int i = 0; i < buffers.writes(); i++) {
      freeBuffers.add(workspace.allocate(blockBytes));
    }
    reader = executor("read", blockBytes);
    writer = executor("write", blockBytes);
  }

  /** Starts reading blocks in order. Only one stream may be open. */
  public Blocks stream(Iterator<Extent> extents, int inUse) {
    return new Blocks(extents, inUse);
  }

  /** A block's own place, if the store is in memory. What is made there is written for free. */
  public Optional<Tile> place(Extent extent) {
    return store instanceof MemoryStore memory
        ? Optional.of(shaped(memory.open(offset(extent), bytes(extent)).memory(), extent))
        : Optional.empty();
  }

  /** Queues a copy of a tile for writing. The tile may be changed as soon as this returns. */
  public void write(Extent extent, Tile tile) {
    Optional<Tile> place = place(extent);
    if (place.isPresent()) {
      if (place.get().memory().address() != tile.memory().address()) {
        copy(tile, place.get());
      }
      return;
    }
    write(extent, buffer -> copy(tile, buffer));
  }

  /** Queues a block for writing, once an action has filled it in. */
  public void write(Extent extent, Consumer<Tile> fill) {
    if (store instanceof MemoryStore) {
      fill.accept(place(extent).orElseThrow());
      return;
    }
    long start = System.nanoTime();
    // A buffer that has been used is still in the cache, and one that has not costs page faults.
    boolean reuse =
        freeBuffers.isEmpty() || (!writes.isEmpty() && writes.getFirst().done().isDone());
    MemorySegment buffer = reuse ? finishOldestWrite() : freeBuffers.pop();
    fill.accept(shaped(buffer, extent));
    writes.add(
        new Write(extent, buffer, CompletableFuture.runAsync(() -> put(extent, buffer), writer)));
    meter.blockWritten(bytes(extent), start);
  }

  /**
   * Queues a tile itself for a store on disk, and never waits. It must stay as it is until {@link
   * #reclaim}.
   */
  public void lend(Extent extent, Tile tile) {

    long start = System.nanoTime();
    // The writer works in order, so it is done with the last buffer by then.
    MemorySegment buffer = writes.isEmpty() ? freeBuffers.pop() : writes.getLast().buffer();
    Runnable copyAndPut =
        () -> {
          if (closed) {
            throw Failures.cancelled();
          }
          tile.copyTo(shaped(buffer, extent));
          put(extent, buffer);
        };
    writes.add(new Write(extent, buffer, CompletableFuture.runAsync(copyAndPut, writer)));
    meter.blockWritten(bytes(extent), start);
  }

  /** Waits until every tile that was lent may be changed. */
  public void reclaim() {
    long start = System.nanoTime();
    for (Write write : writes) {
      meter.checkCancelled();
      Threads.await(write.done());
    }
    flush();
    meter.waitedToWrite(start);
  }

  /** Writes a tile that has no gaps, with no copy and no overlap. */
  public void writeNow(Extent extent, Tile tile) {
    long start = System.nanoTime();
    put(extent, tile.memory());
    meter.blockWritten(bytes(extent), start);
  }

  /** Reads what {@link #writeNow} wrote. */
  public void readNow(Extent extent, Tile tile) {
    long start = System.nanoTime();
    try {
      store.read(offset(extent), tile.memory().asSlice(0, bytes(extent)));
    } catch (IOException e) {
      throw failure("read", e);
    }
    meter.blockRead(bytes(extent), start);
  }

  /** Queues an action behind the writes so far. It does not run if one of them failed. */
  public void afterWrites(Runnable action) {
    List<CompletableFuture<Void>> before =
        Stream.concat(writes.stream().map(Write::done), Stream.of(lastAction)).toList();
    lastAction =
        CompletableFuture.runAsync(
            () -> {
              before.forEach(Threads::await);
              action.run();
            },
            writer);
  }

  /** Waits for all queued writes, and throws if one failed. */
  public void flush() {
    while (!writes.isEmpty()) {
      freeBuffers.push(finishOldestWrite());
    }
    Threads.await(lastAction);
  }

  @Override
  public void close() {
    closed = true;
    pools.forEach(Threads::finish);
  }

  /** On the whole team, since the first touch of a page can cost more than the copy. */
  private void copy(Tile from, Tile into) {
    int parts = (int) Math.min(from.bytes() >> 20, team.size());
    team.split(from.columns(), parts, some -> from.columns(some).copyTo(into.columns(some)));
  }

  /** Waits for the buffer that has been busy longest. */
  private MemorySegment finishOldestWrite() {
    if (lastAction.isDone()) {
      Threads.await(lastAction);
    }
    MemorySegment buffer = writes.getFirst().buffer();
    while (!writes.isEmpty() && writes.getFirst().buffer().equals(buffer)) {
      Threads.await(writes.removeFirst().done());
    }
    return buffer;
  }

  private void put(Extent extent, MemorySegment from) {
    try {
      store.write(offset(extent), from.asSlice(0, bytes(extent)));
    } catch (IOException e) {
      throw failure("write", e);
    }
  }

  private CompletableFuture<Window> fetch(Extent extent) {
    List<CompletableFuture<Void>> earlier = new ArrayList<>();
    for (Write write : writes) {
      if (write.extent().offset() < extent.end() && extent.offset() < write.extent().end()) {
        earlier.add(write.done());
      }
    }
    return CompletableFuture.supplyAsync(
        () -> {
          earlier.forEach(Threads::await);
          try {
            return store.open(offset(extent), bytes(extent));
          } catch (IOException e) {
            throw failure("read", e);
          }
        },
        reader);
  }

  private Executor executor(String job, long blockBytes) {
    if (blockBytes < SMALL_BLOCK_BYTES) {
      return Runnable::run;
    }
    pools.add(Threads.queue(job));
    return pools.getLast();
  }

  private RuntimeException failure(String verb, IOException cause) {
    if (cause instanceof ClosedByInterruptException) {
      return Failures.cancelled();
    }
    return Failures.resource(
        "Cannot %s tiles in %s: %s. Check the disk and its free space, or use another directory.",
        verb, store.location(), cause);
  }

  private Tile shaped(MemorySegment memory, Extent extent) {
    return Tile.dense(memory, extent.rows().size(), extent.columns().size(), precision);
  }

  private long offset(Extent extent) {
    return extent.offset() * precision.bytes();
  }

  private long bytes(Extent extent) {
    return extent.entries() * precision.bytes();
  }

  /** Blocks in a known order, of which the last few handed out stay readable. */
  public final class Blocks implements AutoCloseable {
    private record Read(Extent extent, CompletableFuture<Window> window) {}

    private final Iterator<Extent> extents;
    private final int inUse;
    private final Deque<Read> ahead = new ArrayDeque<>();
    private final Deque<Read> lent = new ArrayDeque<>();
    private @Nullable Extent upcoming;

    private Blocks(Iterator<Extent> extents, int inUse) {
      this.extents = extents;
      this.inUse = inUse;
      upcoming = extents.hasNext() ? extents.next() : null;
      fill(0);
    }

    public Tile next() {
      long start = System.nanoTime();
      if (lent.size() == inUse) {
        release(lent.removeFirst());
      }
      fill(1);
      Read read = ahead.removeFirst();
      lent.add(read);
      Tile tile = shaped(Threads.await(read.window()).memory(), read.extent());
      meter.blockRead(tile.bytes(), start);
      return tile;
    }

    @Override
    public void close() {
      lent.forEach(this::release);
      ahead.forEach(this::release);
    }

    /** Starts so many reads at least, and as many more as there is room and a block for. */
    private void fill(int needed) {
      while (upcoming != null
          && ahead.size() + lent.size() < Math.max(inUse, readAhead)
          && (ahead.size() < needed || store.has(offset(upcoming)))) {
        ahead.add(new Read(upcoming, fetch(upcoming)));
        upcoming = extents.hasNext() ? extents.next() : null;
      }
    }

    /**
     * The reader works in order, so the window is open by now, and closed before the next opens.
     */
    private void release(Read read) {
      reader.execute(() -> {
        if (!read.window().isCompletedExceptionally()) {
          read.window().join().close();
        }
      });
    }
  }
}
