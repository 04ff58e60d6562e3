package dev.memdet.internal.estimate.slq;

import dev.memdet.Layout;
import dev.memdet.internal.blas.BlasLibrary;
import dev.memdet.internal.blas.Op;
import dev.memdet.internal.engine.CpuEngine;
import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.input.Operand;
import dev.memdet.internal.tile.Entries;
import dev.memdet.internal.tile.Tile;
import dev.memdet.internal.tile.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * Multiplies by a tile B below the diagonal and by its mirror image. Each thread takes a few lines
 * of B, from memory or from the source, and uses them twice while they are in its cache.
 */
final class StreamedProduct {
  private static final int LINES = 96;

  private final Operand operand;
  private final Tile room;
  private final int vectors;
  private final Team team;
  private final Meter meter;
  private final Engine engine = new CpuEngine(Meter.unobserved());
  private final double[][] buffers;

  /** It works in a square tile, which has room for each part's lines and sums. */
  StreamedProduct(Operand operand, Tile room, int vectors, Team team, Meter meter) {
    this.operand = operand;
    this.room = room;
    this.vectors = Math.min(vectors, room.columns() / 2);
    this.team = team;
    this.meter = meter;
    int parts =
        Math.min(
            BlasLibrary.suits(team) ? team.size() : 1, room.columns() / (LINES + this.vectors));
    buffers = new double[parts][LINES * room.rows()];
  }

  /** Y[rows] += B·X[columns], and Y[columns] += Bᵀ·X[rows]. B is read unless it is held. */
  void add(Range rows, Range columns, @Nullable Tile held, Tile x, Tile y) {
    boolean byColumns = held != null || operand.linesAreColumns();
    for (int first = 0; first < x.columns(); first += vectors) {
      Range some = new Range(first, Math.min(x.columns(), first + vectors));
      addLines(
          byColumns ? columns : rows,
          byColumns ? rows : columns,
          held,
          x.columns(some),
          y.columns(some));
    }
    meter.computed(4.0 * rows.size() * columns.size() * x.columns());
  }

  /** Each part has sums of its own, which are added in a fixed order. */
  private void addLines(Range lines, Range positions, @Nullable Tile held, Tile x, Tile y) {
    team.forEach(
        buffers.length,
        (part, _) -> {
          Range own = lines.part(part, buffers.length);
          Tile sums = sums(part, positions, x);
          Entries.clear(sums);
          for (int first = own.start(); first < own.end(); first += LINES) {
            Range some = new Range(first, Math.min(own.end(), first + LINES));
            Tile block =
                held == null ? read(some, positions, part) : held.columns(some.within(lines));
            engine.gemm(1, block, Op.PLAIN, x.rows(some), Op.PLAIN, sums);
            engine.gemm(1, block, Op.TRANSPOSED, x.rows(positions), Op.PLAIN, y.rows(some));
          }
        });
    team.forEach(
        x.columns(),
        (k, _) -> {
          Tile target = y.rows(positions).columns(k, k + 1);
          double[] total = Entries.toArray(target);
          for (int part = 0; part < buffers.length; part++) {
            Vectors.axpy(1, Entries.toArray(sums(part, positions, x).columns(k, k + 1)), total);
          }
          Entries.store(total, Layout.COLUMN_MAJOR, target);
        });
  }

  private Tile read(Range lines, Range positions, int part) {
    Tile block = room.from(offset(part)).reshaped(positions.size(), lines.size());
    operand.read(lines, positions, buffers[part]);
    Entries.store(buffers[part], Layout.COLUMN_MAJOR, block);
    return block;
  }

  private Tile sums(int part, Range positions, Tile x) {
    return room.from(offset(part) + (long) LINES * room.rows())
        .reshaped(positions.size(), x.columns());
  }

  private long offset(int part) {
    return (long) part * (LINES + vectors) * room.rows();
  }
}
