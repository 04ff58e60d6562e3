package dev.memdet.internal.store;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** Bytes on a disk, read and written by position. */
public interface BlockFile {
  void write(long offset, MemorySegment from) throws IOException;

  void read(long offset, MemorySegment into) throws IOException;

  /** A read-only mapping, which lasts as long as the arena. */
  MemorySegment map(long offset, long bytes, Arena arena) throws IOException;

  /** See {@link TileStore#has}. */
  default boolean has(long offset) {
    return true;
  }

  /** Where the bytes are, for messages. */
  String location();
}
