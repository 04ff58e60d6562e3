package dev.memdet.internal.store;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.memdet.MemdetException;
import dev.memdet.internal.host.Failures;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Collectors;
import java.util.stream.LongStream;

/** Writes float64 in NumPy's format, by columns. The file takes its name only once it is whole. */
public final class NpyWriter implements AutoCloseable {
  private static final int HEADER_BYTES = 128;

  private final Path path;
  private final Path draft;
  private final OutputStream out;

  public NpyWriter(Path path, long... shape) {
    this.path = path;
    draft =
        path.toAbsolutePath()
            .resolveSibling(
                "."
                    + path.getFileName()
                    + "."
                    + Long.toHexString(ThreadLocalRandom.current().nextLong()));
    String sizes = LongStream.of(shape).mapToObj(size -> size + ", ").collect(Collectors.joining());
    String text = "{'descr': '<f8', 'fortran_order': True, 'shape': (" + sizes + "), }";
    String header = "\u0093NUMPY\1\0" + (char) (HEADER_BYTES - 10) + "\0" + text;
    if (Files.isDirectory(path)) {
      throw Failures.input("Cannot write %s: it is a directory. Name a file.", path);
    }
    try {
      out = new BufferedOutputStream(Files.newOutputStream(draft, StandardOpenOption.CREATE_NEW));
      out.write(
          (header + " ".repeat(HEADER_BYTES - 1 - header.length()) + "\n").getBytes(ISO_8859_1));
    } catch (IOException e) {
      throw Failures.input(
          "Cannot write in the directory of %s. Check that it exists, and is yours to write to.",
          path);
    }
  }

  @SuppressWarnings("ByteBufferBackingArray") // It is a whole array.
  public void append(double[] column) {
    ByteBuffer bytes =
        ByteBuffer.allocate(column.length * Double.BYTES).order(ByteOrder.LITTLE_ENDIAN);
    bytes.asDoubleBuffer().put(column);
    try {
      out.write(bytes.array());
    } catch (IOException e) {
      throw failure(e);
    }
  }

  public void finish() {
    try {
      out.close();
      Files.move(draft, path, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw failure(e);
    }
  }

  /** Removes what has been written, unless it was finished. */
  @Override
  public void close() {
    try (out) {
      Files.deleteIfExists(draft);
    } catch (IOException e) {
      throw failure(e);
    }
  }

  private MemdetException failure(IOException cause) {
    return Failures.resource(
        "Cannot write %s: %s. Check the disk and its free space.", path, cause);
  }
}
