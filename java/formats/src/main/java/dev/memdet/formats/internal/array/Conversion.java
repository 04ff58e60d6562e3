package dev.memdet.formats.internal.array;

import dev.memdet.ElementType;
import dev.memdet.Layout;
import dev.memdet.Memdet;
import dev.memdet.MemdetException;
import dev.memdet.Remedy;
import dev.memdet.formats.RawFormat;
import dev.memdet.formats.ReadOptions;
import dev.memdet.formats.internal.BadFile;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.concurrent.ThreadLocalRandom;

/**
 * A private file without a name, into which an array is converted once for random access. It starts
 * as zeros, and is gone when it and the array made of it are closed.
 */
public final class Conversion implements AutoCloseable {
  private final String name;
  private final Shape shape;
  private final RawFormat format;
  private final Path directory;
  private final FileChannel channel;
  private final InputFile reader;
  private boolean finished;

  /** The format's offset is ignored. */
  public Conversion(String name, Shape shape, RawFormat format, ReadOptions options) {
    this.name = name;
    this.shape = shape;
    this.format = new RawFormat(format.type(), format.byteOrder(), format.layout(), 0);
    directory = directory(options);
    try {
      if (bytes() > directory.toFile().getUsableSpace()) {
        throw new IOException(
            "its shape "
                + shape
                + " needs "
                + bytes()
                + " bytes, and "
                + directory.toFile().getUsableSpace()
                + " are free");
      }
      Path path = createPrivateFile(directory);
      try {
        try (RandomAccessFile sized = new RandomAccessFile(path.toFile(), "rw")) {
          sized.setLength(bytes());
        }
        reader = InputFile.open(path);
        channel = FileChannel.open(path, StandardOpenOption.WRITE);
      } finally {
        Files.delete(path);
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }

  static Path directory(ReadOptions options) {
    Path directory =
        options.scratchDirectory().orElseGet(() -> Memdet.environment().scratchDirectory());
    if (!Files.isDirectory(directory)) {
      throw BadFile.because(
          directory,
          "is not a directory. Create it, or name another (%s).",
          Remedy.SCRATCH_DIRECTORY);
    }
    return directory;
  }

  /** The JDK's temporary files seed a secure generator, which is slow, and which Wine cannot do. */
  static Path createPrivateFile(Path directory) throws IOException {
    Path path =
        directory.resolve("memdet-" + Long.toHexString(ThreadLocalRandom.current().nextLong()));
    return path.getFileSystem().supportedFileAttributeViews().contains("posix")
        ? Files.createFile(
            path,
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")))
        : Files.createFile(path);
  }

  /** For doubles in this machine's byte order. */
  public static Conversion ofDoubles(
      String name, long rows, long columns, Layout layout, ReadOptions options) {
    return new Conversion(
        name,
        Shape.of(name, rows, columns),
        new RawFormat(ElementType.FLOAT64, ByteOrder.nativeOrder(), layout, 0),
        options);
  }

  public long bytes() {
    return shape.entries() * format.type().bytes();
  }

  /** Any threads may write at once. */
  public void write(long position, ByteBuffer from) {
    try {
      for (long at = position; from.hasRemaining(); ) {
        at += channel.write(from, at);
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }

  public void write(long entry, double[] values, int first, int count) {
    ByteBuffer bytes = ByteBuffer.allocate(count * Double.BYTES).order(ByteOrder.nativeOrder());
    bytes.asDoubleBuffer().put(values, first, count);
    write(entry * Double.BYTES, bytes);
  }

  /** Fills the file from a stream. */
  public void copy(InputStream in) throws IOException {
    byte[] buffer = new byte[1 << 18];
    for (long done = 0; done < bytes(); ) {
      int count = in.read(buffer, 0, (int) Math.min(buffer.length, bytes() - done));
      if (count < 0) {
        throw BadFile.because(
            name, "is truncated after %d of its %d bytes of entries.", done, bytes());
      }
      write(done, ByteBuffer.wrap(buffer, 0, count));
      done += count;
    }
  }

  /** Hands over a file that has been written past its end, as a list of so many entries. */
  public FlatArray finish(long entries) throws IOException {
    finished = true;
    return new FlatArray(name, reader.grown(), Shape.list(entries), format);
  }

  /** What has been written so far. */
  public FlatArray contents() {
    return new FlatArray(name, reader, shape, format);
  }

  /** Hands the file over to an array, which outlives this. */
  public FlatArray finish() {
    finished = true;
    return contents();
  }

  @Override
  public void close() {
    if (!finished) {
      reader.close();
    }
    try {
      channel.close();
    } catch (IOException e) {
      throw failure(e);
    }
  }

  private MemdetException failure(IOException cause) {
    return failure(name, directory, cause);
  }

  static MemdetException failure(String name, Path directory, IOException cause) {
    return new MemdetException(
        MemdetException.Kind.RESOURCE,
        "Cannot convert "
            + name
            + " in "
            + directory
            + ": "
            + cause.getMessage()
            + ". Free some space, or name another directory ("
            + Remedy.SCRATCH_DIRECTORY
            + ").",
        cause);
  }
}
