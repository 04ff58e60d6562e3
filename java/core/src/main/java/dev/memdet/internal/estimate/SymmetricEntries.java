package dev.memdet.internal.estimate;

import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.Structure;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.input.Asymmetry;
import dev.memdet.internal.input.Operand;
import dev.memdet.internal.input.Symmetry;

/**
 * Any rectangle of a symmetric operand, from the triangle that holds it, and checked to be finite.
 */
final class SymmetricEntries {
  private final Operand operand;
  private final boolean fromDiagonal;

  /** Compares the two triangles first if {@code verify} is set and they may differ. */
  SymmetricEntries(MatrixSource matrix, Options options, Meter meter, boolean verify) {
    operand = new Operand(matrix, options, meter);
    fromDiagonal = operand.linesAreColumns();
    if (verify && !operand.isKnownSymmetric()) {
      Symmetry.of(operand, options.withStructure(Structure.SYMMETRIC))
          .compare(Range.upTo(operand.order()), meter)
          .ifPresent(Asymmetry::refuse);
    }
  }

  MatrixSource source() {
    return operand.source();
  }

  /** Reads by columns. */
  void read(Range rows, Range columns, double[] into) {
    operand.read(columns, rows, into);
    int height = rows.size();
    boolean trusted =
        operand.triangle().isEmpty()
            || (fromDiagonal
                ? rows.start() >= columns.end() - 1
                : columns.start() >= rows.end() - 1);
    double[] mirror = new double[trusted ? 0 : height * columns.size()];
    if (!trusted) {
      operand.read(rows, columns, mirror);
    }
    for (int j = 0; j < columns.size(); j++) {
      for (int i = 0; i < height; i++) {
        int row = rows.start() + i;
        int column = columns.start() + j;
        boolean mirrored = !trusted && (fromDiagonal ? row < column : row > column);
        if (mirrored) {
          into[j * height + i] = mirror[i * columns.size() + j];
        }
        if (!Double.isFinite(into[j * height + i])) {
          throw mirrored ? operand.notFinite(row, column) : operand.notFinite(column, row);
        }
      }
    }
  }
}
