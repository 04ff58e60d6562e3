package dev.memdet.formats.internal.container;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.memdet.Layout;
import dev.memdet.formats.ReadOptions;
import dev.memdet.formats.internal.BadFile;
import dev.memdet.formats.internal.array.Coordinates;
import dev.memdet.formats.internal.array.NumberStream;
import dev.memdet.formats.internal.array.Shape;
import dev.memdet.formats.internal.array.StoredArray;
import dev.memdet.formats.internal.numpy.NpyHeader;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;

/** A matrix from scipy.sparse.save_npz, in any of its five formats. */
public record SparseNpz(ZipStore zip) {
  public static boolean isIn(ZipStore zip) {
    return zip.keys().containsAll(List.of("format.npy", "shape.npy", "data.npy"));
  }

  public StoredArray convert(ReadOptions options) throws IOException {
    Shape shape;
    try (NumberStream lengths = numbers("shape")) {
      shape = Shape.of(zip.name(), lengths.nextIndex(), lengths.nextIndex());
    }
    Shape stored = header("data").shape();
    try (zip;
        Coordinates matrix = new Coordinates(zip.name(), shape, 0, true, options);
        NumberStream data = numbers("data")) {
      String format = format();
      switch (format + stored.axes()) {
        case "csr1", "csc1" -> compressed(format.equals("csr"), shape, 1, 1, data, matrix);
        case "bsr3" -> compressed(true, shape, stored.length(1), stored.length(2), data, matrix);
        case "coo1" -> coordinates(stored.entries(), data, matrix);
        case "dia2" -> diagonals(shape, stored, data, matrix);
        default ->
            throw BadFile.because(
                zip.name(), "holds a sparse array of the unsupported format '%.20s'.", format);
      }
      data.drain();
      return matrix.finish(data.type().roundoff());
    }
  }

  private void compressed(
      boolean byRows, Shape shape, int height, int width, NumberStream data, Coordinates matrix)
      throws IOException {
    try (NumberStream ends = numbers("indptr");
        NumberStream indices = numbers("indices")) {
      long done = ends.nextIndex();
      for (long line = 0; line < shape.length(byRows ? 0 : 1) / Math.max(1, height); line++) {
        for (long end = ends.nextIndex(); done < end; done++) {
          long index = indices.nextIndex();
          for (long k = 0; k < (long) height * width; k++) {
            matrix.add(
                byRows ? line * height + k / width : index,
                byRows ? index * width + k % width : line,
                data.next());
          }
        }
      }
      indices.drain();
    }
  }

  private void coordinates(long count, NumberStream data, Coordinates matrix) throws IOException {
    try (NumberStream rows = numbers("row");
        NumberStream columns = numbers("col")) {
      for (long k = 0; k < count; k++) {
        matrix.add(rows.nextIndex(), columns.nextIndex(), data.next());
      }
    }
  }

  private void diagonals(Shape shape, Shape stored, NumberStream data, Coordinates matrix)
      throws IOException {
    try (NumberStream offsets = numbers("offsets")) {
      for (int k = 0; k < stored.length(0); k++) {
        long offset = offsets.nextIndex();
        for (long column = 0; column < stored.length(1); column++) {
          double value = data.next();
          if (column - offset >= 0
              && column - offset < shape.length(0)
              && column < shape.length(1)) {
            matrix.add(column - offset, column, value);
          }
        }
      }
    }
  }

  private String format() throws IOException {
    try (InputStream in = zip.stream("format.npy")) {
      NpyHeader.readShape(in, zip.name());
      return new String(in.readNBytes(64), ISO_8859_1).replace("\0", "");
    }
  }

  private NpyHeader header(String key) throws IOException {
    try (InputStream in = zip.stream(key + ".npy")) {
      return NpyHeader.read(in, zip.name() + ", in " + key + ",");
    }
  }

  /** In C's order, whichever the array has. */
  private NumberStream numbers(String key) throws IOException {
    NpyHeader header = header(key);
    if (header.shape().axes() > 1 && header.format().layout() == Layout.COLUMN_MAJOR) {
      throw BadFile.because(
          zip.name(), "has its %s in Fortran's order. Save it after tocsr().", key);
    }
    InputStream in = zip.stream(key + ".npy");
    in.skipNBytes(header.format().offset());
    return new NumberStream(
        in,
        zip.name() + ", in " + key + ",",
        header.format().type(),
        header.format().byteOrder(),
        header.shape().entries());
  }
}
