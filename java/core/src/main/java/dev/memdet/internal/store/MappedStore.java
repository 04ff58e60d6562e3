package dev.memdet.internal.store;

import dev.memdet.internal.host.NativeMemory;
import dev.memdet.internal.host.Posix;
import dev.memdet.internal.tile.Workspace;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;

/** A file whose windows are mappings, so that BLAS reads the page cache itself. */
public final class MappedStore extends FileStore {
  private final Workspace workspace;

  public MappedStore(BlockFile file, Workspace workspace) {
    super(file);
    this.workspace = workspace;
  }

  @Override
  @SuppressWarnings("MustBeClosedChecker") // The window owns the arena.
  public Window open(long offset, long bytes) throws IOException {
    Arena arena = Arena.ofConfined();
    MemorySegment mapping;
    try {
      mapping = file.map(offset, bytes, arena);
      if (!Posix.populate(mapping)) {
        // A fault that kills the JVM inside BLAS is only an error here.
        touch(mapping);
      }
    } catch (IOException | RuntimeException e) {
      arena.close();
      throw e;
    } catch (InternalError e) {
      arena.close();
      throw new IOException("a mapped page could not be read", e);
    }
    workspace.charge(bytes);
    MemorySegment shared = NativeMemory.shareable(mapping).asReadOnly();
    return new Window() {
      @Override
      public MemorySegment memory() {
        return shared;
      }

      @Override
      public void close() {
        arena.close();
        workspace.charge(-bytes);
      }
    };
  }

  private static void touch(MemorySegment mapping) {
    byte[] sink = new byte[1];
    for (long at = 0; at < mapping.byteSize(); at += 4096) {
      MemorySegment.copy(mapping, ValueLayout.JAVA_BYTE, at, sink, 0, 1);
    }
  }
}
