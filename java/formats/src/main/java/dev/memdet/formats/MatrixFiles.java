package dev.memdet.formats;

import dev.memdet.ElementType;
import dev.memdet.MatrixSource;
import dev.memdet.formats.internal.Formats;
import dev.memdet.formats.internal.array.SquareArray;
import dev.memdet.formats.internal.array.StoredArray;
import dev.memdet.formats.internal.numpy.NpyWriter;
import java.nio.file.Path;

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
   * {@return the square matrix in a file}
   *
   * @param file the file
   * @param options what the file does not say about itself
   */
  public static MatrixFile open(Path file, ReadOptions options) {
    return SquareArray.of(Formats.open(file, options));
  }

  /**
   * {@return the numbers in a file that holds one row or one column}
   *
   * @param file the file
   */
  public static double[] readVector(Path file) {
    try (StoredArray array = Formats.open(file, ReadOptions.defaults())) {
      return array.toVector();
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
