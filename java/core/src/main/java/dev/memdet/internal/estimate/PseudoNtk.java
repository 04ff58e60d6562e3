package dev.memdet.internal.estimate;

import dev.memdet.ElementType;
import dev.memdet.LogDet;
import dev.memdet.MatrixSource;
import dev.memdet.Memdet;
import dev.memdet.Options;
import dev.memdet.Region;
import dev.memdet.Warning;
import dev.memdet.estimate.Estimate;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.input.Loader;
import dev.memdet.internal.input.SymmetricEntries;
import dev.memdet.internal.run.Planning;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** The matrix of order n whose entries are the sums of a kernel's d by d blocks, over d. */
public final class PseudoNtk implements MatrixSource {
  private static final int CHUNK = 1 << 17;

  private final SymmetricEntries entries;
  private final int outputs;

  private PseudoNtk(SymmetricEntries entries, int outputs) {
    this.entries = entries;
    this.outputs = outputs;
  }

  public static Estimate estimate(MatrixSource matrix, int outputs, Options options) {
    Limits.points(matrix.order(), outputs);
    try (Team team = Planning.team(options)) {
      Loader.requireSymmetric(matrix, options, team, new Meter(_ -> {}, options.cancellation()));
    }
    SymmetricEntries entries = new SymmetricEntries(matrix, options, Meter.unobserved());
    // The entries come scaled and shifted, and either triangle of them will do.
    Options plain =
        options.withScale(1).withShift(0).withDiagonalShift(new double[matrix.order() / outputs]);
    LogDet reduced = Memdet.logDet(new PseudoNtk(entries, outputs), plain);
    double additions = Math.pow(matrix.order(), 2) / 2;
    return new Approximate(
        outputs * reduced.logAbsDet(),
        Optional.empty(),
        reduced.warnings(),
        reduced.report().flops() + additions);
  }

  @Override
  public int order() {
    return entries.source().order() / outputs;
  }

  @Override
  public void read(Region region, double[] into) {
    int d = outputs;
    Arrays.fill(into, 0, region.rows() * region.columns(), 0);
    int width = Math.clamp((long) Math.sqrt(CHUNK) / d, 1, region.columns());
    int height = Math.clamp(CHUNK / ((long) width * d * d), 1, region.rows());
    double[] block = new double[width * height * d * d];
    for (int column = 0; column < region.columns(); column += width) {
      Range columns =
          new Range(
              (region.column() + column) * d,
              (region.column() + Math.min(region.columns(), column + width)) * d);
      for (int row = 0; row < region.rows(); row += height) {
        Range rows =
            new Range(
                (region.row() + row) * d,
                (region.row() + Math.min(region.rows(), row + height)) * d);
        entries.read(rows, columns, block);
        for (int j = 0; j < columns.size(); j++) {
          for (int point = 0; point < rows.size() / d; point++) {
            into[(column + j / d) * region.rows() + row + point] +=
                sum(block, j * rows.size() + point * d, d) / d;
          }
        }
      }
    }
  }

  @Override
  public ElementType elementType() {
    return entries.source().elementType();
  }

  @Override
  public double roundoff() {
    return entries.source().roundoff();
  }

  @Override
  public List<Warning> warnings() {
    return entries.source().warnings();
  }

  @Override
  public long residentBytes() {
    return entries.source().residentBytes();
  }

  @Override
  public boolean isSymmetric() {
    return true;
  }

  @Override
  public boolean isThreadSafe() {
    return entries.source().isThreadSafe();
  }

  private static double sum(double[] values, int first, int count) {
    double sum = 0;
    for (int i = first; i < first + count; i++) {
      sum += values[i];
    }
    return sum;
  }
}
