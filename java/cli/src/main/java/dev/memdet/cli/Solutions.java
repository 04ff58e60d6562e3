package dev.memdet.cli;

import dev.memdet.Factor;
import dev.memdet.Layout;
import dev.memdet.MatrixSource;
import dev.memdet.Region;
import dev.memdet.Table;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The solutions for a table of right-hand sides, computed a batch at a time as they are read in
 * order.
 */
final class Solutions implements Table {
  enum Kind {
    SOLVE,
    TRANSPOSED,
    WHITEN,
    COLOUR
  }

  private final Factor factor;
  private final Kind kind;
  private final Table given;
  private final Optional<MatrixSource> matrix;
  private final int batch;
  private final List<Double> quadraticForms = new ArrayList<>();
  private double[][] current = {};
  private int first;
  private double residual;

  /** Holds at most {@code bytes} of vectors. The residuals are measured if there is a matrix. */
  Solutions(Factor factor, Kind kind, Table given, Optional<MatrixSource> matrix, long bytes) {
    this.kind = kind;
    this.factor = factor;
    this.given = given;
    this.matrix = matrix;
    // As read, as right-hand sides, as solutions, and as garbage from the batch before.
    batch =
        Math.clamp(
            Math.min(bytes / (4L * Double.BYTES), Integer.MAX_VALUE - 8)
                / Math.max(1, given.rows()),
            1,
            Math.max(1, given.columns()));
  }

  @Override
  public int rows() {
    return given.rows();
  }

  @Override
  public int columns() {
    return given.columns();
  }

  @Override
  public Layout layout() {
    return Layout.COLUMN_MAJOR;
  }

  @Override
  public void read(Region region, double[] into) throws IOException {
    for (int j = 0; j < region.columns(); j++) {
      System.arraycopy(
          column(region.column() + j), region.row(), into, j * region.rows(), region.rows());
    }
  }

  /** bᵀ·A⁻¹·b for each column, after solving for any that are left. */
  List<Double> quadraticForms() throws IOException {
    while (quadraticForms.size() < columns()) {
      column(quadraticForms.size());
    }
    return quadraticForms;
  }

  /** The largest ‖b − A·x‖/‖b‖ so far. */
  double residual() {
    return residual;
  }

  private double[] column(int index) throws IOException {
    if (index >= first + current.length) {
      first = index;
      double[][] b = load(given, first, Math.min(batch, columns() - index));
      current =
          switch (kind) {
            case SOLVE -> factor.solve(b);
            case TRANSPOSED -> factor.solveTransposed(b);
            case WHITEN -> factor.solveLower(b);
            case COLOUR -> factor.multiplyLower(b);
          };
      for (int k = 0; k < b.length; k++) {
        double[] one = kind == Kind.WHITEN ? current[k] : b[k];
        double[] x = current[k];
        quadraticForms.add(IntStream.range(0, rows()).mapToDouble(i -> one[i] * x[i]).sum());
      }
      matrix.ifPresent(input ->
          residual =
              Arrays.stream(factor.residuals(input, b, current)).reduce(residual, Math::max));
    }
    return current[index - first];
  }

  static double[][] load(Table given, int first, int count) throws IOException {
    int rows = given.rows();
    double[] flat = new double[rows * count];
    given.read(new Region(0, first, rows, count), flat);
    boolean byRows = given.layout() == Layout.ROW_MAJOR;
    return IntStream.range(0, count)
        .mapToObj(k ->
            IntStream.range(0, rows)
                .mapToDouble(i -> flat[byRows ? i * count + k : k * rows + i])
                .toArray())
        .toArray(double[][]::new);
  }
}
