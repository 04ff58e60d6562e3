package dev.memdet.internal.input;

import dev.memdet.internal.host.Meter;
import dev.memdet.internal.index.Range;
import java.util.Optional;

/** Finds out whether a matrix is triangular. For nearly every other matrix, a corner settles it. */
public final class Triangularity {
  private static final int CORNER = 8;

  private boolean before;
  private boolean after;

  private Triangularity() {}

  /** The diagonal, if all the entries on one side of it are zero. */
  public static Optional<double[]> diagonal(Operand operand, Meter meter) {
    int order = operand.order();
    if (order == 0 || operand.isKnownSymmetric()) {
      return Optional.empty();
    }
    Triangularity sides = new Triangularity();
    int size = Math.min(CORNER, order);
    double[] corner = new double[size * size];
    operand.uncounted().read(Range.upTo(size), Range.upTo(size), corner);
    for (int line = 0; line < size; line++) {
      if (!sides.admit(corner, line * size, size, line)) {
        return Optional.empty();
      }
    }
    Lines lines = new Lines(operand, true, meter);
    double[] values = new double[order];
    double[] diagonal = new double[order];
    for (int line = 0; line < order; line++) {
      lines.read(line, values);
      diagonal[line] = values[line];
      if (!sides.admit(values, 0, order, line)) {
        return Optional.empty();
      }
    }
    return Optional.of(diagonal);
  }

  /** Takes in a line, and says whether one side of the diagonal is still all zeros. */
  private boolean admit(double[] values, int first, int length, int line) {
    for (int p = 0; p < line && !before; p++) {
      before = values[first + p] != 0;
    }
    for (int p = line + 1; p < length && !after; p++) {
      after = values[first + p] != 0;
    }
    return !(before && after);
  }
}
