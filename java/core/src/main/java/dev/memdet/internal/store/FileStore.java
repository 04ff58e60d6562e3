package dev.memdet.internal.store;

import java.io.EOFException;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.channels.FileChannel;

/**
 * A store in a file. Writes are always positional: a full disk is then an error and not a signal,
 * and there are no page faults to pay for. The subclasses differ in their windows.
 */
public abstract sealed class FileStore implements TileStore permits MappedStore, PositionalStore {
  /** A byte buffer cannot span 2 GB. */
  private static final long LARGEST_TRANSFER = 1 << 28;

  final FileChannel channel;
  private final String location;

  FileStore(FileChannel channel, String location) {
    this.channel = channel;
    this.location = location;
  }

  @Override
  public final void write(long offset, MemorySegment from) throws IOException {
    for (long done = 0; done < from.byteSize(); ) {
      done += channel.write(rest(from, done).asByteBuffer(), offset + done);
    }
  }

  @Override
  public final void read(long offset, MemorySegment into) throws IOException {
    for (long done = 0; done < into.byteSize(); ) {
      int count = channel.read(rest(into, done).asByteBuffer(), offset + done);
      if (count < 0) {
        throw new EOFException("the file ends before byte " + (offset + into.byteSize()));
      }
      done += count;
    }
  }

  @Override
  public final String location() {
    return location;
  }

  @Override
  public final void close() throws IOException {
    channel.close();
  }

  private static MemorySegment rest(MemorySegment whole, long done) {
    return whole.asSlice(done, Math.min(LARGEST_TRANSFER, whole.byteSize() - done));
  }
}
