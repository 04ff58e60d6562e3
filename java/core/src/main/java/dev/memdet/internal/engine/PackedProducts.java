package dev.memdet.internal.engine;

import static dev.memdet.internal.blas.Microkernel.SLACK;

import dev.memdet.Precision;
import dev.memdet.internal.blas.Microkernel;
import dev.memdet.internal.blas.Op;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.tile.Tile;
import java.util.ArrayList;
import java.util.List;

/**
 * Products that pack each operand once. The team packs the right one together. Each member then
 * packs a few rows of the left, and multiplies them by all of it. Small tasks so cost no more than
 * large ones, and no member waits long for another.
 */
final class PackedProducts implements Products {
  private static final int SHORTEST = 2 * Microkernel.GRAIN;

  /** The fewest columns that are worth a task. */
  private static final int NARROWEST = 8 * Microkernel.GRAIN;

  /** A multiple of the 12 columns that the kernels take together. They are slower on fewer. */
  private static final int STRIDE = 3 * Microkernel.GRAIN;

  private final Microkernel kernel;
  private final Precision precision;
  private final Team team;
  private final Meter meter;
  private final int widest;

  /** The packed columns that each member has to itself: its spare ones, and then its rows. */
  private final int share;

  PackedProducts(Microkernel kernel, Precision precision, Team team, Meter meter) {
    this.kernel = kernel;
    this.precision = precision;
    this.team = team;
    this.meter = meter;
    widest = CpuEngine.WIDEST * Double.BYTES / precision.bytes();
    share = LeftOperand.SPARE_ROWS + kernel.tallest() + SLACK;
  }

  @Override
  public void gemm(double alpha, Tile a, Op opA, Tile b, Op opB, Tile c) {
    gemm(alpha, new LeftOperand(a, opA), b, opB, c);
  }

  void gemm(double alpha, LeftOperand a, Tile b, Op opB, Tile c) {
    for (Range columns : pieces(c.columns(), widest)) {
      for (Range inner : pieces(a.depth(), kernel.deepest())) {
        Tile right = packRight(opB.view(b, inner, columns), opB);
        gemm(alpha, a.columns(inner), right, c.columns(columns));
      }
    }
  }

  /** How often a product of this depth reads and writes its result. */
  int passes(int depth) {
    return Math.ceilDiv(depth, kernel.deepest());
  }

  /** With the right operand packed. */
  private void gemm(double alpha, LeftOperand a, Tile right, Tile c) {
    List<Part> parts = parts(c.rows(), c.columns());
    Range[] held = new Range[team.size()];
    forEach(
        parts.size(),
        (task, member) -> {
          Range rows = parts.get(task).rows();
          Range columns = parts.get(task).columns();
          Tile left = left(member, right.rows(), rows.size());
          if (held[member] == null || held[member].start() != rows.start()) {
            a.rows(rows).pack(kernel, left, spare(member));
            held[member] = rows;
          }
          kernel.gemm(alpha, left, right.columns(columns), c.view(rows, columns));
        });
    meter.computed(2.0 * c.rows() * c.columns() * right.rows());
  }

  @Override
  public void syrk(double alpha, Tile a, Tile c) {
    lowerAdd(alpha, new LeftOperand(a, Op.PLAIN), a, c);
  }

  /** C += α·A·Bᵀ, in the lower triangle only. */
  void lowerAdd(double alpha, LeftOperand a, Tile b, Tile c) {
    for (Range columns : pieces(c.rows(), widest)) {
      Range below = new Range(columns.end(), c.rows());
      for (Range inner : pieces(a.depth(), kernel.deepest())) {
        triangle(
            alpha,
            a.rows(columns).columns(inner),
            b.view(columns, inner),
            c.view(columns, columns));
      }
      if (!below.isEmpty()) {
        gemm(alpha, a.rows(below), b.rows(columns), Op.TRANSPOSED, c.view(below, columns));
      }
    }
  }

  /** From the longest rows to the shortest. */
  private void triangle(double alpha, LeftOperand a, Tile b, Tile c) {
    Tile right = packRight(b, Op.TRANSPOSED);
    // A shallow update mostly moves C, which is faster in long runs. They pack to the same size.
    int tallest = whole(kernel.tallest() * kernel.deepest() / a.depth());
    int height = Math.clamp(whole(c.rows() / (4 * team.size())), SHORTEST, tallest);
    List<Range> blocks = pieces(c.rows(), height).reversed();
    forEach(
        blocks.size(),
        (task, member) -> {
          Range rows = blocks.get(task);
          Range columns = Range.upTo(rows.end());
          Tile left = left(member, a.depth(), rows.size());
          a.rows(rows).pack(kernel, left, spare(member));
          kernel.gemmLower(alpha, left, right.columns(columns), c.view(rows, columns));
        });
    meter.computed((double) c.rows() * c.rows() * a.depth());
  }

  /** Where a member packs its rows. */
  private Tile left(int member, int depth, int rows) {
    return room(member * share + LeftOperand.SPARE_ROWS).reshaped(depth, rows);
  }

  private Tile spare(int member) {
    return room(member * share);
  }

  private Tile packRight(Tile b, Op op) {
    team.reserve(bytes(team.size() * share + widest + SLACK));
    Tile packed = room(team.size() * share).reshaped(op.rows(b), op.columns(b));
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

  /**
   * Blocks of whole rows. The last few are cut across too, ever more finely, so that the members
   * finish together. Shorter blocks would do that as well, but the kernel is up to a tenth slower
   * on them.
   */
  private List<Part> parts(int rows, int columns) {
    int most = Math.max(1, columns / NARROWEST);
    int height =
        whole(Math.clamp((long) rows * most / (4L * team.size()), SHORTEST, kernel.tallest()));
    List<Range> blocks = pieces(rows, height);
    List<Part> parts = new ArrayList<>();
    for (int i = 0; i < blocks.size(); i++) {
      int later = blocks.size() - 1 - i;
      for (int start = 0, end; start < columns; start = end) {
        int width = later < team.size() ? width((later + 1) * columns - start) : columns;
        end = Math.min(columns, start + width);
        parts.add(new Part(blocks.get(i), new Range(start, end)));
      }
    }
    return parts;
  }

  /** A third of one member's share of the columns that remain in all blocks. */
  private int width(int remaining) {
    return STRIDE * Math.max(2, Math.ceilDiv(remaining, 3 * team.size() * STRIDE));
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
