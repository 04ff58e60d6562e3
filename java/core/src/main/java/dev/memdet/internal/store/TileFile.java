package dev.memdet.internal.store;

import dev.memdet.internal.host.FileSystemCalls;
import dev.memdet.internal.host.Posix;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;

/** An open file of tiles, read and written by position. */
public final class TileFile implements BlockFile, Closeable {
  /** A byte buffer cannot span 2 GB. */
  private static final long LARGEST_TRANSFER = 1 << 28;

  private final FileChannel channel;

  private final String location;

  private TileFile(FileChannel channel, String location) {
    this.channel = channel;

    this.location = location;
  }

  public static TileFile existing(Path path) throws IOException {
    return new TileFile(FileChannel.open(path), String.valueOf(path.getParent()));
  }

  /** Creates a file that is private to the user. */
  public static TileFile create(Path path) throws IOException {
    return new TileFile(
        FileChannel.open(
            path,
            Set.of(
                StandardOpenOption.CREATE_NEW, StandardOpenOption.READ, StandardOpenOption.WRITE),
            FileSystemCalls.permissions(path, "rw-------")),
        String.valueOf(path.getParent()));
  }

  /**
   * Creates a private file that has no name, so that it goes with the process however that ends.
   */
  static TileFile temporary(Path directory, long bytes) throws IOException {
    Path path =
        directory.resolve("memdet-" + Long.toHexString(ThreadLocalRandom.current().nextLong()));
    TileFile file = create(path);
    try {
      Posix.unlinkAndReserve(path, bytes);
    } catch (IOException e) {
      file.close();
      throw e;
    }
    return file;
  }

  /** Never through a mapping: a full disk is then an error, and not a signal. */
  @Override
  public void write(long offset, MemorySegment from) throws IOException {
    for (long done = 0; done < from.byteSize(); ) {
      done += channel.write(rest(from, done).asByteBuffer(), offset + done);
    }
  }

  @Override
  public void read(long offset, MemorySegment into) throws IOException {
    for (long done = 0; done < into.byteSize(); ) {
      int count = channel.read(rest(into, done).asByteBuffer(), offset + done);
      if (count < 0) {
        throw new EOFException("the file ends before byte " + (offset + into.byteSize()));
      }
      done += count;
    }
  }

  @Override
  public MemorySegment map(long offset, long bytes, Arena arena) throws IOException {
    // Mapping would grow the file instead.
    if (offset + bytes > channel.size()) {
      throw new EOFException("the file ends before byte " + (offset + bytes));
    }
    return channel.map(FileChannel.MapMode.READ_ONLY, offset, bytes, arena);
  }

  @Override
  public String location() {
    return location;
  }

  public long size() throws IOException {
    return channel.size();
  }

  /** Returns once all that was written would survive a power cut. */
  public void force() throws IOException {
    channel.force(false);
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }

  private static MemorySegment rest(MemorySegment whole, long done) {
    return whole.asSlice(done, Math.min(LARGEST_TRANSFER, whole.byteSize() - done));
  }
}
