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

  private final Source source;
  private final int capacity;
  private final Map<Long, CompletableFuture<byte[]>> chunks = new LinkedHashMap<>(16, 0.75f, true);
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
  CompletableFuture<byte[]> start(long number) {
    CompletableFuture<byte[]> mine = new CompletableFuture<>();
    synchronized (this) {
      CompletableFuture<byte[]> known = chunks.putIfAbsent(number, mine);
      if (known != null) {
        return known;
      }
      decoded++;
      if (chunks.size() > capacity) {
        chunks.remove(chunks.keySet().iterator().next());
      }
    }
    try {
      mine.complete(source.decode(number));
    } catch (IOException | RuntimeException | Error e) {
      synchronized (this) {
        chunks.remove(number, mine);
      }
      mine.completeExceptionally(new CompletionException(e));
    }
    return mine;
  }

  synchronized void clear() {
    chunks.clear();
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
