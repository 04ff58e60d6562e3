package dev.memdet.internal.engine;

import dev.memdet.Precision;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.tile.Range;
import dev.memdet.internal.tile.Tile;
import java.util.ArrayList;
import java.util.List;

/**
 * Products that pack each operand once. The team packs the right one together. Each member then
 * packs a few rows of the left, and multiplies them by all of it. Small tasks so cost no more than
 * large ones, and no member waits long for another.
 */
final class PackedProducts implements Products {
  /** The most rows in a task. Packed, they fill about half of a second-level cache. */
  private static final int TALLEST = 12 * Microkernel.GRAIN;

  private static final int SHORTEST = 2 * Microkernel.GRAIN;

  /** The fewest columns that are worth a task. Parts so wide start at multiples of the grain. */
  private static final int NARROWEST = 8 * Microkernel.GRAIN;

  /** Kernels read a little past their operands. */
  private static final int SLACK = Microkernel.GRAIN;

  private final Microkernel kernel;
  private final Precision precision;
  private final Team team;
  private final Meter meter;
  private final int widest;

  PackedProducts(Microkernel kernel, Precision precision, Team team, Meter meter) {
    this.kernel = kernel;
    this.precision = precision;
    this.team = team;
    this.meter = meter;
    widest = CpuEngine.WIDEST * Double.BYTES / precision.bytes();
  }

  @Override
  public void multiplyAdd(double alpha, Tile a, Op opA, Tile b, Op opB, Tile c) {
    List<Range> blocks = rowBlocks(c.rows());
    for (Range columns : pieces(c.columns(), widest)) {
      // With too few rows to go round, members share them.
      int across =
          Math.clamp(columns.size() / NARROWEST, 1, Math.ceilDiv(4 * team.size(), blocks.size()));
      for (Range inner : pieces(opA.columns(a), kernel.deepest())) {
        Tile right = packRight(opB.view(b, inner, columns), opB);
        forEach(
            blocks.size() * across,
            (task, member) -> {
              Range rows = blocks.get(task / across);
              Range some = Range.upTo(columns.size()).part(task % across, across);
              Tile left = packLeft(opA.view(a, rows, inner), opA, member);
              kernel.multiplyAdd(
                  alpha, left, right.columns(some), c.view(rows, columns).columns(some));
            });
        meter.computed(2.0 * c.rows() * columns.size() * inner.size());
      }
    }
  }

  @Override
  public void gramAdd(double alpha, Tile a, Tile c) {
    for (Range columns : pieces(c.rows(), widest)) {
      Range below = new Range(columns.end(), c.rows());
      for (Range inner : pieces(a.columns(), kernel.deepest())) {
        triangle(alpha, a.view(columns, inner), c.view(columns, columns));
      }
      if (!below.isEmpty()) {
        multiplyAdd(
            alpha, a.rows(below), Op.PLAIN, a.rows(columns), Op.TRANSPOSED, c.view(below, columns));
      }
    }
  }

  /** From the longest rows to the shortest. */
  private void triangle(double alpha, Tile a, Tile c) {
    Tile right = packRight(a, Op.TRANSPOSED);
    int height = Math.clamp(whole(c.rows() / (4 * team.size())), SHORTEST, TALLEST);
    List<Range> blocks = pieces(c.rows(), height).reversed();
    forEach(
        blocks.size(),
        (task, member) -> {
          Range rows = blocks.get(task);
          Range columns = Range.upTo(rows.end());
          Tile left = packLeft(a.rows(rows), Op.PLAIN, member);
          kernel.multiplyAddLower(alpha, left, right.columns(columns), c.view(rows, columns));
        });
    meter.computed((double) c.rows() * c.rows() * a.columns());
  }

  private Tile packLeft(Tile a, Op op, int member) {
    Tile packed = room(member * (TALLEST + SLACK)).reshaped(op.columns(a), op.rows(a));
    kernel.packLeft(a, op, packed);
    return packed;
  }

  private Tile packRight(Tile b, Op op) {
    team.reserve(bytes(team.size() * (TALLEST + SLACK) + widest + SLACK));
    Tile packed = room(team.size() * (TALLEST + SLACK)).reshaped(op.rows(b), op.columns(b));
    List<Range> chunks =
        pieces(
            op.columns(b),
            Math.clamp(whole(op.columns(b) / (2 * team.size())), NARROWEST, 4 * NARROWEST));
    forEach(
        chunks.size(),
        (task, _) -> {
          Range some = chunks.get(task);
          kernel.packRight(op.view(b, Range.upTo(op.rows(b)), some), op, packed.columns(some));
        });
    return packed;
  }

  /** The team's memory, from so many packed columns on. */
  private Tile room(int skipped) {
    return Tile.dense(team.memory().asSlice(bytes(skipped)), 0, 0, precision);
  }

  private long bytes(int packedColumns) {
    return (long) packedColumns * kernel.deepest() * precision.bytes();
  }

  private void forEach(int tasks, Team.Task task) {
    team.forEach(tasks, meter.cancellable(task));
  }

  /** Blocks that shrink towards the end, so that the members finish together. */
  private List<Range> rowBlocks(int rows) {
    List<Range> blocks = new ArrayList<>();
    for (int start = 0; start < rows; start = blocks.getLast().end()) {
      int height = Math.clamp(whole((rows - start) / (2 * team.size())), SHORTEST, TALLEST);
      blocks.add(new Range(start, Math.min(rows, start + height)));
    }
    return blocks;
  }

  /** About equal pieces that start at multiples of the grain, as {@code most} must be. */
  private static List<Range> pieces(int length, int most) {
    int count = Math.ceilDiv(length, most);
    int size = whole(Math.ceilDiv(length, count) + Microkernel.GRAIN - 1);
    List<Range> pieces = new ArrayList<>(count);
    for (int start = 0; start < length; start += size) {
      pieces.add(new Range(start, Math.min(length, start + size)));
    }
    return pieces;
  }

  private static int whole(int length) {
    return length - length % Microkernel.GRAIN;
  }
}
