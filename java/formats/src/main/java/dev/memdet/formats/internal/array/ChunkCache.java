package dev.memdet.formats.internal.array;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** The chunks that were used last. Each is decoded by the first thread that wants it. */
final class ChunkCache {
  /** Decodes a numbered chunk. */
  interface Source {
    byte[] decode(long number) throws IOException;
  }

  /** A chunk that is there or on its way. Its array is not reused until every lease is closed. */
  final class Lease implements AutoCloseable {
    private final CompletableFuture<byte[]> bytes = new CompletableFuture<>();
    private int holders;

    boolean isReady() {
      return bytes.isDone();
    }

    byte[] bytes() throws IOException {
      return await(bytes);
    }

    @Override
    public void close() {
      synchronized (ChunkCache.this) {
        holders--;
      }
    }
  }

  private final Source source;
  private final int capacity;
  private final Map<Long, Lease> chunks = new LinkedHashMap<>(16, 0.75f, true);
  private long decoded;

  ChunkCache(int capacity, Source source) {
    this.capacity = capacity;
    this.source = source;
  }

  int capacity() {
    return capacity;
  }

  synchronized long decoded() {
    return decoded;
  }

  /**
   * Decodes a chunk unless it is there or another thread has begun. Threads that want the same
   * chunks so share the work, if each starts them all before it waits for any.
   */
  Lease start(long number) {
    Lease lease;
    byte[] spare;
    synchronized (this) {
      boolean known = chunks.containsKey(number);
      lease = chunks.computeIfAbsent(number, _ -> new Lease());
      lease.holders++;
      if (known) {
        return lease;
      }
      decoded++;
      spare = evict();
    }
    try {
      // Copying into an old array lets the new one die young, which spares the collector most of
      // its work.
      byte[] fresh = source.decode(number);
      if (spare.length == fresh.length) {
        System.arraycopy(fresh, 0, spare, 0, fresh.length);
      }
      lease.bytes.complete(spare.length == fresh.length ? spare : fresh);
    } catch (IOException | RuntimeException | Error e) {
      synchronized (this) {
        chunks.remove(number, lease);
      }
      lease.bytes.completeExceptionally(new CompletionException(e));
    }
    return lease;
  }

  synchronized void clear() {
    chunks.clear();
  }

  /**
   * Drops the oldest chunk if there are too many, and returns its array if no one is reading that.
   */
  private byte[] evict() {
    Lease oldest =
        chunks.size() > capacity ? chunks.remove(chunks.keySet().iterator().next()) : null;
    return oldest != null && oldest.holders == 0 ? oldest.bytes.join() : new byte[0];
  }

  static <T> T await(CompletableFuture<T> task) throws IOException {
    try {
      return task.join();
    } catch (CompletionException e) {
      switch (e.getCause()) {
        case IOException cause -> throw cause;
        case RuntimeException cause -> throw cause;
        case Error cause -> throw cause;
        case null, default -> throw e;
      }
    }
  }
}
