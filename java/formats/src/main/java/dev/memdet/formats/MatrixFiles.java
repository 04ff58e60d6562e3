package dev.memdet.formats;

import dev.memdet.ElementType;
import dev.memdet.MatrixSource;
import dev.memdet.Table;
import dev.memdet.formats.internal.BadFile;
import dev.memdet.formats.internal.Formats;
import dev.memdet.formats.internal.Purpose;
import dev.memdet.formats.internal.array.OblongArray;
import dev.memdet.formats.internal.array.SquareArray;
import dev.memdet.formats.internal.numpy.NpyWriter;
import java.nio.file.Path;
import java.util.Arrays;

/**
 * Opens and writes matrix files. A file's format is found from its contents.
 *
 * {@snippet :
 * try (MatrixFile matrix = MatrixFiles.open(Path.of("kernel.npy"))) {
 *   double value = Memdet.logDet(matrix).logAbsDet();
 * }
 * }
 *
 * <p>Every failure is a {@link dev.memdet.MemdetException} that names the file.
 */
public final class MatrixFiles {
  private MatrixFiles() {}

  /**
   * {@return the square matrix in a file}
   *
   * @param file the file
   */
  public static MatrixFile open(Path file) {
    return open(file, ReadOptions.defaults());
  }

  /**
   * {@return the square matrix in a file} An array of shape (n, n, d, d) or (n, d, n, d) counts as
   * n by n blocks of order d, and a packed or ragged triangle as a symmetric matrix.
   *
   * @param file the file, a Zarr directory, a pipe, or "-" for standard input
   * @param options what the file does not say about itself
   */
  public static MatrixFile open(Path file, ReadOptions options) {
    return SquareArray.of(Formats.open(file, options, Purpose.MATRIX), options);
  }

  /**
   * {@return the rectangular matrix in a file} A vector counts as a column, and an array of shape
   * (n, d, p), such as a Jacobian, as n·d rows.
   *
   * @param file the file
   * @param options what the file does not say about itself
   */
  public static TableFile openTable(Path file, ReadOptions options) {
    return OblongArray.of(Formats.open(file, options, Purpose.TABLE));
  }

  /**
   * {@return the numbers in a file that holds one row or one column}
   *
   * @param file the file
   */
  public static double[] readVector(Path file) {
    return readVector(file, ReadOptions.defaults());
  }

  /**
   * {@return the numbers in a file that holds one row or one column}
   *
   * @param file the file
   * @param options what the file does not say about itself
   */
  public static double[] readVector(Path file, ReadOptions options) {
    try (TableFile table = openTable(file, options)) {
      if (table.rows() != 1 && table.columns() != 1) {
        throw BadFile.because(
            file,
            "has %d rows and %d columns, where one row or one column is needed.",
            table.rows(),
            table.columns());
      }
      return Arrays.stream(table.toRows()).flatMapToDouble(Arrays::stream).toArray();
    }
  }

  /**
   * Writes a vector as a {@code .npy} file. An existing file is replaced only on success.
   *
   * @param file the file
   * @param vector the numbers
   */
  public static void write(Path file, double[] vector) {
    NpyWriter.write(file, vector);
  }

  /**
   * Writes indices as a {@code .npy} file. An existing file is replaced only on success.
   *
   * @param file the file
   * @param indices the numbers
   */
  public static void write(Path file, int[] indices) {
    NpyWriter.write(file, indices);
  }

  /**
   * Writes a table as a {@code .npy} file in float64, reading it once, in order. An existing file
   * is replaced only on success.
   *
   * @param file the file
   * @param table the table
   */
  public static void write(Path file, Table table) {
    NpyWriter.write(file, table);
  }

  /**
   * Writes a matrix as a {@code .npy} file, a few rows at a time. An existing file is replaced only
   * on success.
   *
   * @param file the file
   * @param matrix the matrix
   * @param type float64, float32 or float16
   */
  public static void write(Path file, MatrixSource matrix, ElementType type) {
    NpyWriter.write(file, matrix, type);
  }
}
