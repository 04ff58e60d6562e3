package dev.memdet.internal.input;

import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.index.Range;

/**
 * Any rectangle of a symmetric operand, from the triangle that holds it, and checked to be finite.
 */
public final class SymmetricEntries {
  private final Operand operand;
  private final boolean fromDiagonal;

  public SymmetricEntries(MatrixSource matrix, Options options, Meter meter) {
    operand = new Operand(matrix, options, meter);
    fromDiagonal = operand.linesAreColumns();
  }

  public MatrixSource source() {
    return operand.source();
  }

  /** Reads by columns. */
  public void read(Range rows, Range columns, double[] into) {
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
