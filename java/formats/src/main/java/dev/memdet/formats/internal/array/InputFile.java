package dev.memdet.formats.internal.array;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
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
  private final BasicFileAttributes attributes;
  private volatile FileChannel channel;
  private boolean closed;

  private InputFile(Path path, BasicFileAttributes attributes) throws IOException {
    this.path = path;
    this.attributes = attributes;
    channel = FileChannel.open(path);
  }

  public static InputFile open(Path path) throws IOException {
    BasicFileAttributes attributes = Files.readAttributes(path, BasicFileAttributes.class);
    if (!attributes.isRegularFile()) {
      throw new IOException(
          "it is not a regular file. Save the matrix to one, since it is read out of order.");
    }
    return new InputFile(path, attributes);
  }

  public String name() {
    return path.toString();
  }

  public long size() {
    return attributes.size();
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
      throw new IOException(path + " has been closed.");
    }
    if (channel.equals(broken)) {
      if (!Objects.equals(
          attributes.fileKey(), Files.readAttributes(path, BasicFileAttributes.class).fileKey())) {
        throw new IOException(path + " was replaced while it was being read.");
      }
      channel = FileChannel.open(path);
    }
  }
}
