package dev.memdet.internal.store;

import java.io.IOException;
import java.lang.foreign.MemorySegment;

/** A store in a file, which someone else closes. The subclasses differ in their windows. */
public abstract sealed class FileStore implements TileStore permits MappedStore, PositionalStore {
  final BlockFile file;

  FileStore(BlockFile file) {
    this.file = file;
  }

  @Override
  public final void write(long offset, MemorySegment from) throws IOException {
    file.write(offset, from);
  }

  @Override
  public final void read(long offset, MemorySegment into) throws IOException {
    file.read(offset, into);
  }

  @Override
  public final boolean has(long offset) {
    return file.has(offset);
  }

  @Override
  public final String location() {
    return file.location();
  }
}
