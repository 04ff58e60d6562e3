package dev.memdet.internal.store;

import dev.memdet.internal.host.Posix;
import java.io.EOFException;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;

/** An open file of tiles, read and written by position. */
public final class TileFile implements AutoCloseable {
  /** A byte buffer cannot span 2 GB. */
  private static final long LARGEST_TRANSFER = 1 << 28;

  private final FileChannel channel;

  private final String location;

  private TileFile(FileChannel channel, String location) {
    this.channel = channel;

    this.location = location;
  }

  /**
   * Creates a private file that has no name, so that it goes with the process however that ends.
   */
  static TileFile temporary(Path directory, long bytes) throws IOException {
    Path path =
        directory.resolve("memdet-" + Long.toHexString(ThreadLocalRandom.current().nextLong()));
    FileChannel channel =
        FileChannel.open(
            path,
            Set.of(
                StandardOpenOption.CREATE_NEW, StandardOpenOption.READ, StandardOpenOption.WRITE),
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
    TileFile file = new TileFile(channel, directory.toString());
    try {
      Posix.unlinkAndReserve(path, bytes);
    } catch (IOException e) {
      file.close();
      throw e;
    }
    return file;
  }

  /** Never through a mapping: a full disk is then an error, and not a signal. */
  void write(long offset, MemorySegment from) throws IOException {
    for (long done = 0; done < from.byteSize(); ) {
      done += channel.write(rest(from, done).asByteBuffer(), offset + done);
    }
  }

  void read(long offset, MemorySegment into) throws IOException {
    for (long done = 0; done < into.byteSize(); ) {
      int count = channel.read(rest(into, done).asByteBuffer(), offset + done);
      if (count < 0) {
        throw new EOFException("the file ends before byte " + (offset + into.byteSize()));
      }
      done += count;
    }
  }

  MemorySegment map(long offset, long bytes, Arena arena) throws IOException {
    // Mapping would grow the file instead.
    if (offset + bytes > channel.size()) {
      throw new EOFException("the file ends before byte " + (offset + bytes));
    }
    return channel.map(FileChannel.MapMode.READ_ONLY, offset, bytes, arena);
  }

  String location() {
    return location;
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }

  private static MemorySegment rest(MemorySegment whole, long done) {
    return whole.asSlice(done, Math.min(LARGEST_TRANSFER, whole.byteSize() - done));
  }
}
