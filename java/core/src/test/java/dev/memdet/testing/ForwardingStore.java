package dev.memdet.testing;

import dev.memdet.internal.store.TileStore;
import java.io.IOException;
import java.lang.foreign.MemorySegment;

/** Passes everything on to another store, for subclasses that watch or disturb one operation. */
public class ForwardingStore implements TileStore {
  private final TileStore store;

  public ForwardingStore(TileStore store) {
    this.store = store;
  }

  @Override
  public void write(long offset, MemorySegment from) throws IOException {
    store.write(offset, from);
  }

  @Override
  public void read(long offset, MemorySegment into) throws IOException {
    store.read(offset, into);
  }

  @Override
  public Window open(long offset, long bytes) throws IOException {
    return store.open(offset, bytes);
  }

  @Override
  public String location() {
    return store.location();
  }

  @Override
  public boolean has(long offset) {
    return store.has(offset);
  }
}
