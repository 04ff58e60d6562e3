package dev.memdet.internal.input;

import dev.memdet.internal.host.Meter;
import dev.memdet.internal.index.Range;

/** Whole lines of an operand, read a few at a time and checked to be finite. */
final class Lines {
  private static final int BATCH_ENTRIES = 128_000;

  private final Operand operand;
  private final Meter meter;
  private final int order;
  private final int batch;
  private final double[] stored;
  private final double[] mirrored;
  private Range held = Range.upTo(0);

  /** If they will be asked for {@code inOrder}, it reads ahead. */
  Lines(Operand operand, boolean inOrder, Meter meter) {
    this.operand = operand;
    this.meter = meter;
    order = operand.order();
    batch = inOrder ? Math.clamp(BATCH_ENTRIES / order, 1, order) : 1;
    stored = new double[batch * order];
    mirrored = new double[operand.triangle().isPresent() ? stored.length : 0];
  }

  void read(int line, double[] into) {
    if (line < held.start() || line >= held.end()) {
      meter.checkCancelled();
      held = new Range(line, Math.min(order, line + batch));
      operand.read(held, Range.upTo(order), stored);
      if (mirrored.length > 0) {
        operand.read(Range.upTo(order), held, mirrored);
      }
    }
    int index = line - held.start();
    boolean fromDiagonal = operand.linesAreColumns();
    for (int p = 0; p < order; p++) {
      boolean excluded = mirrored.length > 0 && (fromDiagonal ? p < line : p > line);
      into[p] = excluded ? mirrored[p * held.size() + index] : stored[index * order + p];
      if (!Double.isFinite(into[p])) {
        throw excluded ? operand.notFinite(p, line) : operand.notFinite(line, p);
      }
    }
  }
}
