package dev.memdet.internal.store;

import java.io.IOException;
import java.lang.foreign.MemorySegment;

/**
 * Bytes that are written and later read back. One thread may write while another reads elsewhere.
 */
public interface TileStore {
  /** Stored bytes, lent until the thread that opened the window closes it. */
  interface Window extends AutoCloseable {
    /** Readable from any thread. */
    MemorySegment memory();

    @Override
    void close();
  }

  void write(long offset, MemorySegment from) throws IOException;

  void read(long offset, MemorySegment into) throws IOException;

  Window open(long offset, long bytes) throws IOException;

  /** Whether the block at an offset can be read ahead. One that another process owes cannot. */
  default boolean has(long offset) {
    return true;
  }

  /** Where the bytes are, for messages. */
  String location();
}
