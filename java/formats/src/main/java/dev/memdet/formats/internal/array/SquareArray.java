package dev.memdet.formats.internal.array;

import dev.memdet.ElementType;
import dev.memdet.Layout;
import dev.memdet.Region;
import dev.memdet.formats.MatrixFile;
import dev.memdet.formats.internal.BadFile;
import java.io.IOException;

/** A stored array as a matrix. */
public final class SquareArray implements MatrixFile {
  private final StoredArray array;

  private SquareArray(StoredArray array) {
    this.array = array;
  }

  /** Takes over the array, and closes it if it is not square. */
  public static MatrixFile of(StoredArray array) {
    Shape shape = array.shape();
    if (shape.axes() != 2 || shape.length(0) != shape.length(1)) {
      array.close();
      throw BadFile.because(array.name(), "has the shape %s, which is not a square matrix.", shape);
    }
    return new SquareArray(array);
  }

  @Override
  public int order() {
    return array.shape().length(0);
  }

  @Override
  public void read(Region region, double[] into) throws IOException {
    array.read(region, into);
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
  public boolean isThreadSafe() {
    return true;
  }

  @Override
  public void close() {
    array.close();
  }
}
