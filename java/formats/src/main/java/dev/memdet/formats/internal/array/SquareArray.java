package dev.memdet.formats.internal.array;

import dev.memdet.ElementType;
import dev.memdet.Layout;
import dev.memdet.LinearOperator;
import dev.memdet.MatrixSource;
import dev.memdet.Region;
import dev.memdet.Warning;
import dev.memdet.formats.MatrixFile;
import dev.memdet.formats.ReadOptions;
import dev.memdet.formats.internal.BadFile;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/**
 * A stored array as a matrix. In the shape (n, n, d, d), entry (i, j, a, b) is row i·d + a, column
 * j·d + b.
 */
public final class SquareArray implements MatrixFile {
  private final StoredArray array;
  private final int points;
  private final int outputs;

  private final int rowsPerPoint;

  private SquareArray(StoredArray array, int rowsPerPoint) {
    this.rowsPerPoint = rowsPerPoint;
    this.array = array;
    points = array.shape().length(0);
    outputs = array.shape().axes() == 4 ? array.shape().length(2) : 1;
  }

  /** Takes over the array, and closes it if it is not square. */
  public static MatrixFile of(StoredArray stored, ReadOptions options) {
    try {
      StoredArray array = Folding.square(stored, options);
      if (!array.shape().isSquare()) {
        throw BadFile.because(
            array.name(), "has the shape %s, which is not a square matrix.", stored.shape());
      }
      return new SquareArray(array, stored.shape().axes() == 4 ? stored.shape().length(3) : 1);
    } catch (IOException e) {
      stored.close();
      throw BadFile.unreadable(stored.name(), e);
    } catch (RuntimeException e) {
      stored.close();
      throw e;
    }
  }

  @Override
  public int order() {
    return points * outputs;
  }

  @Override
  public int outputs() {
    return Math.max(1, rowsPerPoint);
  }

  @Override
  public void read(Region region, double[] into) throws IOException {
    if (outputs == 1) {
      array.read(region, points, points, into);
    } else if (layout() == Layout.ROW_MAJOR) {
      readBlocks(region.row(), region.rows(), region.column(), region.columns(), into);
    } else {
      readBlocks(region.column(), region.columns(), region.row(), region.rows(), into);
    }
  }

  /**
   * Reads the blocks of one point's lines at a time, which are one run by rows and d² runs by
   * columns.
   */
  private void readBlocks(int firstLine, int lines, int start, int length, double[] into)
      throws IOException {
    int d = outputs;
    int first = start / d;
    int count = Math.ceilDiv(start + length, d) - first;
    boolean byRows = layout() == Layout.ROW_MAJOR;
    double[] blocks = new double[count * d * d];
    for (int line = firstLine; line < firstLine + lines; line++) {
      if (line == firstLine || line % d == 0) {
        long block = (long) (line / d) * points + first;
        array.readRuns(
            byRows ? block * d * d : block,
            (long) points * points,
            byRows ? 1 : d * d,
            byRows ? blocks.length : count,
            blocks);
      }
      int at = (line - firstLine) * length - start;
      for (int point = first; point < first + count; point++) {
        for (int position = Math.max(start, point * d);
            position < Math.min(start + length, (point + 1) * d);
            position++) {
          int inner = line % d * d + position - point * d;
          into[at + position] =
              blocks[byRows ? (point - first) * d * d + inner : inner * count + point - first];
        }
      }
    }
  }

  @Override
  public Layout layout() {
    return array.layout();
  }

  @Override
  public ElementType elementType() {
    return array.type();
  }

  @Override
  public double roundoff() {
    return Math.max(array.type().roundoff(), array.reading().roundoff());
  }

  @Override
  public List<String> notes() {
    return array.reading().notes();
  }

  @Override
  public List<Warning> warnings() {
    return array.reading().warnings();
  }

  @Override
  public boolean isSymmetric() {
    return array.reading().symmetric();
  }

  /** A mirror image is read across the stored rows. */
  @Override
  public boolean prefersSquares() {
    return isSymmetric();
  }

  @Override
  public Optional<LinearOperator> sparseOperator() {
    return array.sparse().flatMap(MatrixSource::sparseOperator);
  }

  @Override
  public long residentBytes() {
    return array.residentBytes();
  }

  @Override
  public boolean isThreadSafe() {
    return true;
  }

  @Override
  public void close() {
    array.close();
  }
}
