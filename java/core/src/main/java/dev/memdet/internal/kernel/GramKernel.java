package dev.memdet.internal.kernel;

import dev.memdet.Layout;
import dev.memdet.MatrixSource;
import dev.memdet.Precision;
import dev.memdet.Region;
import dev.memdet.Table;
import dev.memdet.Warning;
import dev.memdet.internal.blas.Op;
import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.engine.ThreadedEngine;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.tile.Entries;
import dev.memdet.internal.tile.Tile;
import dev.memdet.internal.tile.Workspace;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** J·Jᵀ, each rectangle of which is summed over strips of J's columns. */
public record GramKernel(Table jacobian) implements MatrixSource {
  private static final int STRIP = 768;

  /** The side of the largest rectangle that is asked for. */
  private static final int SQUARE = 1024;

  /** So much of the buffers is covered by the budget's fixed overhead. */
  private static final long FREE_BYTES = 12 << 20;

  /** Rows of J are read this many at a time, to keep their copy on the heap small. */
  private static final int BATCH = 64;

  @Override
  public int order() {
    return jacobian.rows();
  }

  @Override
  public int outputs() {
    return jacobian.outputs();
  }

  @Override
  public void read(Region region, double[] into) throws IOException {
    int depth = Math.min(STRIP, jacobian.columns());
    boolean diagonal = region.row() == region.column() && region.rows() == region.columns();
    try (Workspace workspace = new Workspace(Long.MAX_VALUE);
        Team team = new Team(Optional.empty())) {
      Engine engine = ThreadedEngine.on(team, Meter.unobserved());
      Tile sum = workspace.tile(region.rows(), region.columns(), Precision.FLOAT64);
      Tile left = workspace.tile(depth, region.rows(), Precision.FLOAT64);
      Tile right = diagonal ? left : workspace.tile(depth, region.columns(), Precision.FLOAT64);
      double[] buffer =
          new double[depth * Math.min(BATCH, Math.max(region.rows(), region.columns()))];
      for (int k = 0; k < jacobian.columns(); k += depth) {
        int count = Math.min(depth, jacobian.columns() - k);
        loadTransposed(region.row(), k, left.rows(0, count), buffer);
        if (!diagonal) {
          loadTransposed(region.column(), k, right.rows(0, count), buffer);
        }
        engine.gemm(1, left.rows(0, count), Op.TRANSPOSED, right.rows(0, count), Op.PLAIN, sum);
      }
      Entries.load(sum, Layout.COLUMN_MAJOR, into);
    }
  }

  @Override
  public long residentBytes() {
    long side = Math.min(order(), SQUARE);
    return jacobian.residentBytes()
        + Math.max(0, 2 * side * (side + STRIP) * Double.BYTES - FREE_BYTES);
  }

  @Override
  public boolean isSymmetric() {
    return true;
  }

  @Override
  public boolean prefersSquares() {
    return true;
  }

  @Override
  public List<Warning> warnings() {
    return jacobian.warnings();
  }

  private void loadTransposed(int row, int column, Tile target, double[] buffer)
      throws IOException {
    Layout transposed =
        jacobian.layout() == Layout.ROW_MAJOR ? Layout.COLUMN_MAJOR : Layout.ROW_MAJOR;
    for (int done = 0; done < target.columns(); done += BATCH) {
      int count = Math.min(BATCH, target.columns() - done);
      jacobian.read(new Region(row + done, column, count, target.rows()), buffer);
      Entries.store(buffer, transposed, target.columns(done, done + count));
    }
  }
}
