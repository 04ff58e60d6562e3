package dev.memdet.internal.store;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** Two files as one, with the second starting at an offset. No block straddles that. */
public record JoinedFile(BlockFile first, long cut, BlockFile second) implements BlockFile {
  @Override
  public void write(long offset, MemorySegment from) throws IOException {
    part(offset).write(within(offset), from);
  }

  @Override
  public void read(long offset, MemorySegment into) throws IOException {
    part(offset).read(within(offset), into);
  }

  @Override
  public MemorySegment map(long offset, long bytes, Arena arena) throws IOException {
    return part(offset).map(within(offset), bytes, arena);
  }

  @Override
  public boolean has(long offset) {
    return part(offset).has(within(offset));
  }

  @Override
  public String location() {
    return first.location();
  }

  private BlockFile part(long offset) {
    return offset < cut ? first : second;
  }

  private long within(long offset) {
    return offset < cut ? offset : offset - cut;
  }
}
