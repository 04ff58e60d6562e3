package dev.memdet.cli;

import dev.memdet.ElementType;
import dev.memdet.Layout;
import dev.memdet.MatrixSource;
import dev.memdet.Region;
import java.io.IOException;

/** A matrix as it would be after storage in float32 or float16. */
record Rounded(MatrixSource exact, ElementType elementType) implements MatrixSource {
  @Override
  public int order() {
    return exact.order();
  }

  @Override
  public void read(Region region, double[] into) throws IOException {
    exact.read(region, into);
    for (int i = 0; i < region.rows() * region.columns(); i++) {
      into[i] =
          elementType == ElementType.FLOAT32
              ? (float) into[i]
              : Float.float16ToFloat(Float.floatToFloat16((float) into[i]));
    }
  }

  @Override
  public Layout layout() {
    return exact.layout();
  }

  @Override
  public boolean isSymmetric() {
    return exact.isSymmetric();
  }

  @Override
  public boolean isThreadSafe() {
    return exact.isThreadSafe();
  }

  @Override
  public boolean prefersSquares() {
    return exact.prefersSquares();
  }

  @Override
  public long residentBytes() {
    return exact.residentBytes();
  }
}
