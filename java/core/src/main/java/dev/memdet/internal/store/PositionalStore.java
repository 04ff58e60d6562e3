package dev.memdet.internal.store;

import dev.memdet.internal.tile.Workspace;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * A file whose windows are copies, for file systems where mapping is unsafe and for tiny blocks.
 */
public final class PositionalStore extends FileStore {
  private final Deque<MemorySegment> free = new ArrayDeque<>();

  /** Allows {@code windows} windows at once, of at most {@code windowBytes} each. */
  public PositionalStore(BlockFile file, Workspace workspace, int windows, long windowBytes) {
    super(file);
    for (int i = 0; i < windows; i++) {
      free.push(workspace.allocate(windowBytes));
    }
  }

  @Override
  public Window open(long offset, long bytes) throws IOException {
    MemorySegment filled = free.getFirst().asSlice(0, bytes);
    read(offset, filled);
    MemorySegment buffer = free.pop();
    return new Window() {
      @Override
      public MemorySegment memory() {
        return filled;
      }

      @Override
      public void close() {
        free.push(buffer);
      }
    };
  }
}
