package dev.memdet.benchmarks;

import dev.memdet.internal.store.TileStore;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/**
 * A disk that moves so many bytes a second, shared by reads and writes, in front of a real store.
 */
final class ThrottledStore implements TileStore {
  private final TileStore store;
  private final double bytesPerNano;
  private final AtomicLong moved;
  private final AtomicLong busyUntil = new AtomicLong(System.nanoTime());

  ThrottledStore(TileStore store, double bytesPerSecond, AtomicLong moved) {
    this.store = store;
    bytesPerNano = bytesPerSecond / 1e9;
    this.moved = moved;
  }

  @Override
  public void write(long offset, MemorySegment from) throws IOException {
    long done = book(from.byteSize());
    store.write(offset, from);
    sleepUntil(done);
  }

  @Override
  public void read(long offset, MemorySegment into) throws IOException {
    sleepUntil(book(into.byteSize()));
    store.read(offset, into);
  }

  @Override
  public Window open(long offset, long bytes) throws IOException {
    sleepUntil(book(bytes));
    return store.open(offset, bytes);
  }

  @Override
  public boolean has(long offset) {
    return store.has(offset);
  }

  @Override
  public String location() {
    return store.location();
  }

  /**
   * Queues a transfer behind the others, and returns when it will end. Idle time earns no credit.
   */
  private long book(long bytes) {
    moved.addAndGet(bytes);
    long now = System.nanoTime();
    return busyUntil.updateAndGet(until -> Math.max(until, now) + (long) (bytes / bytesPerNano));
  }

  private static void sleepUntil(long nanos) {
    while (System.nanoTime() < nanos) {
      LockSupport.parkNanos(nanos - System.nanoTime());
    }
  }
}
