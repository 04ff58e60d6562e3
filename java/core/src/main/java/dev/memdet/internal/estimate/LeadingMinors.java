package dev.memdet.internal.estimate;

import dev.memdet.ElementType;
import dev.memdet.Layout;
import dev.memdet.LogDet;
import dev.memdet.MatrixSource;
import dev.memdet.Memdet;
import dev.memdet.Options;
import dev.memdet.Region;
import dev.memdet.Structure;
import dev.memdet.internal.host.Failures;
import java.io.IOException;
import java.util.Arrays;

/** A leading submatrix, factored so that its minors are the input's own. */
public record LeadingMinors(MatrixSource whole, int order) implements MatrixSource {
  public static LogDet factor(MatrixSource matrix, int order, Options options) {
    if (options.structure() == Structure.GENERAL) {
      throw Failures.input("FLODANCE needs a symmetric matrix, so --assume cannot be gen.");
    }
    Options own = options.withPivoting(false);
    own = options.structure() == Structure.AUTO ? own.withStructure(Structure.SYMMETRIC) : own;
    double[] shift = options.diagonalShift().orElse(null);
    if (shift != null && shift.length == matrix.order()) {
      own = own.withDiagonalShift(Arrays.copyOf(shift, order));
    }
    return Memdet.logDet(new LeadingMinors(matrix, order), own);
  }

  @Override
  public void read(Region region, double[] into) throws IOException {
    whole.read(region, into);
  }

  @Override
  public Layout layout() {
    return whole.layout();
  }

  @Override
  public ElementType elementType() {
    return whole.elementType();
  }

  @Override
  public long residentBytes() {
    return whole.residentBytes();
  }

  @Override
  public boolean isSymmetric() {
    return whole.isSymmetric();
  }

  @Override
  public boolean isThreadSafe() {
    return whole.isThreadSafe();
  }

  @Override
  public boolean prefersSquares() {
    return whole.prefersSquares();
  }
}
