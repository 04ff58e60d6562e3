package dev.memdet.internal.store;

import java.lang.foreign.MemorySegment;

/** A store in the run's own memory, whose windows may also be written to. */
public record MemoryStore(MemorySegment memory) implements TileStore {
  private record Slice(MemorySegment memory) implements Window {
    @Override
    public void close() {}
  }

  @Override
  public void write(long offset, MemorySegment from) {
    MemorySegment.copy(from, 0, memory, offset, from.byteSize());
  }

  @Override
  public void read(long offset, MemorySegment into) {
    MemorySegment.copy(memory, offset, into, 0, into.byteSize());
  }

  @Override
  public Window open(long offset, long bytes) {
    return new Slice(memory.asSlice(offset, bytes));
  }

  @Override
  public String location() {
    return "memory";
  }
}
