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
   * Opens a file that has a name. If it is to be written, it is created private to the user if need
   * be.
   */
  public static TileFile named(Path path, boolean writable) throws IOException {
    return new TileFile(
        writable ? open(path, StandardOpenOption.CREATE) : FileChannel.open(path),
        String.valueOf(path.getParent()));
  }

  private static FileChannel open(Path path, StandardOpenOption creation) throws IOException {
    return FileChannel.open(
        path,
        Set.of(creation, StandardOpenOption.READ, StandardOpenOption.WRITE),
        PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
  }

  /**
   * Creates a private file that has no name, so that it goes with the process however that ends.
   */
  static TileFile temporary(Path directory, long bytes) throws IOException {
    Path path =
        directory.resolve("memdet-" + Long.toHexString(ThreadLocalRandom.current().nextLong()));
    TileFile file = new TileFile(open(path, StandardOpenOption.CREATE_NEW), directory.toString());
    try {
      Posix.unlinkAndReserve(path, bytes);
    } catch (IOException e) {
      file.close();
      throw e;
    }
    return file;
  }

  /** Never through a mapping: a full disk is then an error, and not a signal. */
  public void write(long offset, MemorySegment from) throws IOException {
    for (long done = 0; done < from.byteSize(); ) {
      done += channel.write(rest(from, done).asByteBuffer(), offset + done);
    }
  }

  public void read(long offset, MemorySegment into) throws IOException {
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

  public String location() {
    return location;
  }

  public long size() throws IOException {
    return channel.size();
  }

  public void truncate(long size) throws IOException {
    channel.truncate(size);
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
