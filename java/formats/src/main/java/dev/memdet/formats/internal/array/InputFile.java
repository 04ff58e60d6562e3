package dev.memdet.formats.internal.array;

import dev.memdet.formats.ReadOptions;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Objects;
import java.util.concurrent.CancellationException;

/**
 * A file that any threads read by position. It is never mapped, so that truncating it during a run
 * is an error and not a crash.
 */
public final class InputFile implements AutoCloseable {
  private static final int PIECE = 1 << 18;

  private final Path path;
  private final String name;
  private final BasicFileAttributes attributes;
  private volatile long size;
  private volatile FileChannel channel;
  private boolean closed;

  private InputFile(Path path, String name) throws IOException {
    this.path = path;
    this.name = name;
    attributes = Files.readAttributes(path, BasicFileAttributes.class);
    size = attributes.size();
    channel = FileChannel.open(path);
  }

  public static InputFile open(Path path) throws IOException {
    return new InputFile(path, path.toString());
  }

  /** What is done with a file while it still has its path. */
  public interface Use {
    StoredArray open(InputFile file) throws IOException;
  }

  /** Copies a stream into scratch, for a format that is read out of order, and opens the copy. */
  public static StoredArray spool(InputStream in, String name, ReadOptions options, Use use)
      throws IOException {
    Path directory = Conversion.directory(options);
    Path copy = Conversion.createPrivateFile(directory);
    copy.toFile().deleteOnExit();
    try (FileChannel out = FileChannel.open(copy, StandardOpenOption.WRITE)) {
      for (byte[] piece = in.readNBytes(PIECE); piece.length > 0; piece = in.readNBytes(PIECE)) {
        try {
          Channels.newOutputStream(out).write(piece);
        } catch (IOException e) {
          throw Conversion.failure(name, directory, e);
        }
      }
      return new InputFile(copy, name).handTo(use);
    } finally {
      Files.delete(copy);
    }
  }

  /** The array takes over the file. If there is none, the file is closed. */
  public StoredArray handTo(Use use) throws IOException {
    try {
      return use.open(this);
    } catch (IOException | RuntimeException e) {
      close();
      throw e;
    }
  }

  public String name() {
    return name;
  }

  public Path path() {
    return path;
  }

  public long size() {
    return size;
  }

  InputFile grown() throws IOException {
    size = channel.size();
    return this;
  }

  /** Whether the first bytes are these, each written as one character. */
  public boolean startsWith(String magic) throws IOException {
    return magic.equals(
        new String(stream(0).readNBytes(magic.length()), StandardCharsets.ISO_8859_1));
  }

  /** Fills the rest of a buffer. */
  public void read(long position, ByteBuffer into) throws IOException {
    for (long at = position; into.hasRemaining(); ) {
      int count = readSome(at, into);
      if (count < 0) {
        throw new EOFException(
            path + " is cut short: it ends before byte " + (at + into.remaining()));
      }
      at += count;
    }
  }

  /** Reads in pieces, since each passes through a native buffer that the thread then keeps. */
  public byte[] read(long position, int length) throws IOException {
    byte[] bytes = new byte[length];
    for (int done = 0; done < length; done += PIECE) {
      read(position + done, ByteBuffer.wrap(bytes, done, Math.min(PIECE, length - done)));
    }
    return bytes;
  }

  /** The bytes from a position on. Closing the stream leaves the file open. */
  public InputStream stream(long position) {
    return new BufferedInputStream(
        new InputStream() {
          private long at = position;

          @Override
          public int read() throws IOException {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
          }

          @Override
          public int read(byte[] into, int offset, int length) throws IOException {
            int count = readSome(at, ByteBuffer.wrap(into, offset, Math.min(length, PIECE)));
            at += Math.max(0, count);
            return count;
          }
        });
  }

  @Override
  public synchronized void close() {
    closed = true;
    try {
      channel.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private int readSome(long position, ByteBuffer into) throws IOException {
    if (position < 0) {
      throw new IOException("it points to a negative offset");
    }
    int start = into.position();
    while (true) {
      FileChannel current = channel;
      try {
        return current.read(into.position(start), position);
      } catch (ClosedByInterruptException e) {
        throw new CancellationException("The run was cancelled.");
      } catch (ClosedChannelException e) {
        reopen(current);
      }
    }
  }

  /** An interrupt closes a channel for all its users, but should cancel only the one it was for. */
  private synchronized void reopen(FileChannel broken) throws IOException {
    if (closed) {
      throw new IOException(name + " has been closed.");
    }
    if (channel.equals(broken)) {
      if (!Objects.equals(
          attributes.fileKey(), Files.readAttributes(path, BasicFileAttributes.class).fileKey())) {
        throw new IOException(name + " was replaced while it was being read.");
      }
      channel = FileChannel.open(path);
    }
  }
}
