package dev.memdet.internal.input;

import dev.memdet.ElementType;
import dev.memdet.Layout;
import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.Region;
import dev.memdet.Remedy;
import dev.memdet.Structure;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.index.Range;
import java.io.IOException;
import java.util.Arrays;

/** The rows and columns of a matrix that are in one range. */
public record DiagonalBlock(MatrixSource whole, Range range) implements MatrixSource {
  /** The whole matrix's options, as they apply to this block. */
  public Options restrict(Options options) {
    double[] shift = options.diagonalShift().orElse(null);
    return shift == null
        ? options
        : options.withDiagonalShift(Arrays.copyOfRange(shift, range.start(), range.end()));
  }

  /** The same, for a factorization of this block whose minors are its own. */
  public Options inOrder(Options options) {
    if (options.structure() == Structure.GENERAL) {
      throw Failures.input("FLODANCE needs a symmetric matrix, so leave out %s.", Remedy.GENERAL);
    }
    Options own = restrict(options).withPivoting(false);
    return options.structure() == Structure.AUTO ? own.withStructure(Structure.SYMMETRIC) : own;
  }

  @Override
  public int order() {
    return range.size();
  }

  @Override
  public void read(Region region, double[] into) throws IOException {
    whole.read(
        new Region(
            range.start() + region.row(),
            range.start() + region.column(),
            region.rows(),
            region.columns()),
        into);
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
  public double roundoff() {
    return whole.roundoff();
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
