package dev.memdet.formats.internal.numpy;

import dev.memdet.ElementType;
import dev.memdet.Layout;
import dev.memdet.MatrixSource;
import dev.memdet.MemdetException;
import dev.memdet.Region;
import dev.memdet.Table;
import dev.memdet.formats.internal.BadFile;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;

/** Writes .npy files, under another name until they are whole. */
public final class NpyWriter {
  private static final int CHUNK = 1 << 17;
  private static final int SQUARE = 1024;

  private interface Body {
    void writeTo(RandomAccessFile out) throws IOException;
  }

  private NpyWriter() {}

  public static void write(Path file, double[] vector) {
    byte[] header = NpyHeader.encode("<f8", Layout.ROW_MAJOR, "(" + vector.length + ",)");
    publish(
        file, header, out -> out.write(encode(vector, vector.length, ElementType.FLOAT64, file)));
  }

  public static void write(Path file, int[] indices) {
    ByteBuffer bytes =
        ByteBuffer.allocate(indices.length * Integer.BYTES).order(ByteOrder.LITTLE_ENDIAN);
    bytes.asIntBuffer().put(indices);
    publish(
        file,
        NpyHeader.encode("<i4", Layout.ROW_MAJOR, "(" + indices.length + ",)"),
        out -> out.write(bytes.array()));
  }

  public static void write(Path file, Table table) {
    boolean byRows = table.layout() == Layout.ROW_MAJOR;
    double[] line = new double[byRows ? table.columns() : table.rows()];
    publish(
        file,
        NpyHeader.encode("<f8", table.layout(), "(" + table.rows() + ", " + table.columns() + ")"),
        out -> {
          for (int k = 0; k < (byRows ? table.rows() : table.columns()); k++) {
            table.read(
                byRows ? new Region(k, 0, 1, line.length) : new Region(0, k, line.length, 1), line);
            out.write(encode(line, line.length, ElementType.FLOAT64, file));
          }
        });
  }

  public static void write(Path file, MatrixSource matrix, ElementType type) {
    if (type != ElementType.FLOAT64 && type != ElementType.FLOAT32 && type != ElementType.FLOAT16) {
      throw BadFile.because(
          file, "can be written in float64, float32 or float16, but not in %s.", type);
    }
    int m = matrix.order();
    Layout layout = matrix.isSymmetric() ? Layout.ROW_MAJOR : matrix.layout();
    byte[] header = NpyHeader.encode("<f" + type.bytes(), layout, "(" + m + ", " + m + ")");
    // Blocks of whole lines, or squares for a source that computes those faster.
    int length = Math.clamp(m, 1, matrix.prefersSquares() ? SQUARE : CHUNK);
    int height = matrix.prefersSquares() ? length : CHUNK / length;
    double[] values = new double[height * length];
    boolean mirrored = matrix.prefersSquares() && matrix.isSymmetric();
    Target target = new Target(header.length, m, type.bytes());
    publish(
        file,
        header,
        out -> {
          for (int line = 0; line < m; line += height) {
            for (int at = mirrored ? line : 0; at < m; at += length) {
              int lines = Math.min(height, m - line);
              int count = Math.min(length, m - at);
              matrix.read(
                  matrix.layout() == Layout.ROW_MAJOR
                      ? new Region(line, at, lines, count)
                      : new Region(at, line, count, lines),
                  values);
              target.write(
                  out,
                  new Region(line, at, lines, count),
                  encode(values, lines * count, type, file));
              if (mirrored && at != line) {
                double[] mirror = new double[lines * count];
                Arrays.setAll(mirror, k -> values[k % lines * count + k / lines]);
                target.write(
                    out,
                    new Region(at, line, count, lines),
                    encode(mirror, mirror.length, type, file));
              }
            }
          }
        });
  }

  /** The entries of a square array in a file, with its lines as rows. */
  private record Target(long start, int order, int size) {
    void write(RandomAccessFile out, Region block, byte[] bytes) throws IOException {
      int run = block.columns() == order ? bytes.length : block.columns() * size;
      for (int done = 0; done < bytes.length; done += run) {
        out.seek(start + ((long) (block.row() + done / run) * order + block.column()) * size);
        out.write(bytes, done, run);
      }
    }
  }

  private static byte[] encode(double[] values, int count, ElementType type, Path file) {
    ByteBuffer bytes = ByteBuffer.allocate(count * type.bytes()).order(ByteOrder.LITTLE_ENDIAN);
    if (type == ElementType.FLOAT64) {
      bytes.asDoubleBuffer().put(values, 0, count);
      return bytes.array();
    }
    double largest = type == ElementType.FLOAT32 ? Float.MAX_VALUE : 65_504;
    for (int i = 0; i < count; i++) {
      if (Math.abs(values[i]) > largest && Double.isFinite(values[i])) {
        throw BadFile.because(
            file, "cannot hold the entry %s in %s. Use a wider type.", values[i], type);
      }
      if (type == ElementType.FLOAT32) {
        bytes.putFloat((float) values[i]);
      } else {
        bytes.putShort(Float.floatToFloat16((float) values[i]));
      }
    }
    return bytes.array();
  }

  private static void publish(Path file, byte[] header, Body body) {
    Path partial = file.resolveSibling(file.getFileName() + "." + System.nanoTime() + ".partial");
    // For Ctrl-C, which skips the clean-up below.
    partial.toFile().deleteOnExit();
    try {
      try {
        try (RandomAccessFile out =
            new RandomAccessFile(Files.createFile(partial).toFile(), "rw")) {
          out.write(header);
          body.writeTo(out);
        }
        Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
      } finally {
        Files.deleteIfExists(partial);
      }
    } catch (IOException e) {
      throw new MemdetException(
          MemdetException.Kind.RESOURCE,
          "Cannot write "
              + file
              + ": "
              + e.getMessage()
              + ". Check the directory and its free space.",
          e);
    }
  }
}
