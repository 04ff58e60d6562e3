package dev.memdet.internal.input;

import dev.memdet.Layout;
import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.index.Range;
import java.util.Optional;

/** The product of a source and a vector. */
public final class VectorProduct {
  private static final int ROWS = 128;
  private static final int COLUMNS = 512;

  private VectorProduct() {}

  public static double[] of(MatrixSource matrix, double[] x) {
    if (x.length != matrix.order()) {
      throw Failures.input(
          "A vector has %d entries, but the matrix has order %d.", x.length, matrix.order());
    }
    Meter meter = Meter.unobserved();
    Operand operand = new Operand(matrix, Options.defaults(), meter);
    boolean byRows = matrix.layout() == Layout.ROW_MAJOR;
    double[] product = new double[x.length];
    try (Team team = new Team(matrix.isThreadSafe() ? Optional.empty() : Optional.of(1))) {
      double[][] blocks = new double[team.size()][ROWS * COLUMNS];
      team.forEach(
          Math.ceilDiv(x.length, ROWS),
          meter.cancellable((index, member) -> {
            Range rows = new Range(index * ROWS, Math.min(x.length, (index + 1) * ROWS));
            for (int first = 0; first < x.length; first += COLUMNS) {
              Range columns = new Range(first, Math.min(x.length, first + COLUMNS));
              operand.read(byRows ? rows : columns, byRows ? columns : rows, blocks[member]);
              for (int j = 0; j < columns.size(); j++) {
                for (int i = 0; i < rows.size(); i++) {
                  product[rows.start() + i] +=
                      blocks[member][byRows ? i * columns.size() + j : j * rows.size() + i]
                          * x[first + j];
                }
              }
            }
          }));
    }
    return product;
  }
}
