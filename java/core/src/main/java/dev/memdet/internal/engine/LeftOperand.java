package dev.memdet.internal.engine;

import dev.memdet.internal.blas.BlasCalls;
import dev.memdet.internal.blas.Microkernel;
import dev.memdet.internal.blas.Op;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.tile.Tile;

/** The left operand of a packed product: op(A), with all but its first few columns negated. */
final class LeftOperand {
  /** The rows that {@link #pack} copies at a time. */
  static final int SPARE_ROWS = 8 * Microkernel.GRAIN;

  private final Tile a;
  private final Op op;
  private final int positives;

  LeftOperand(Tile a, Op op) {
    this(a, op, op.columns(a));
  }

  /** F·S. */
  LeftOperand(SignedPanel panel) {
    this(panel.tile(), Op.PLAIN, panel.positives());
  }

  private LeftOperand(Tile a, Op op, int positives) {
    this.a = a;
    this.op = op;
    this.positives = positives;
  }

  int depth() {
    return op.columns(a);
  }

  LeftOperand rows(Range rows) {
    return new LeftOperand(op.view(a, rows, Range.upTo(depth())), op, positives);
  }

  LeftOperand columns(Range columns) {
    return new LeftOperand(
        op.view(a, Range.upTo(op.rows(a)), columns),
        op,
        Math.clamp(positives - columns.start(), 0, columns.size()));
  }

  /** Signs are changed in a copy in {@code spare}, since only the kernel knows its own order. */
  void pack(Microkernel kernel, Tile packed, Tile spare) {
    if (positives == depth()) {
      kernel.packLeft(a, op, packed);
      return;
    }
    BlasCalls blas = new BlasCalls();
    for (int start = 0; start < a.rows(); start += SPARE_ROWS) {
      Range rows = new Range(start, Math.min(a.rows(), start + SPARE_ROWS));
      Tile copy = spare.reshaped(rows.size(), depth());
      a.rows(rows).copyTo(copy);
      Tile negative = copy.columns(positives, depth());
      blas.scal(-1, negative.reshaped(negative.rows() * negative.columns(), 1));
      kernel.packLeft(copy, Op.PLAIN, packed.columns(rows));
    }
  }
}
