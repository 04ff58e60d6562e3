package dev.memdet.formats.internal.array;

import dev.memdet.Layout;
import dev.memdet.formats.internal.BadFile;
import java.io.IOException;

/** An array whose entry (i, j, …) is another's entry offset + i·stride₀ + j·stride₁ + …. */
public final class StridedView extends View {
  /** Up to this stride, it is quicker to read the gaps too. */
  private static final int NEARBY = 64;

  private final long offset;
  private final Shape lengths;
  private final long[] strides;

  /** With the fastest axis last. */
  private StridedView(StoredArray base, Shape shape, Layout layout, long offset, long[] strides) {
    super(base, shape, layout, base.reading());
    this.offset = offset;
    this.strides = strides;
    lengths = layout == Layout.ROW_MAJOR ? shape : shape.reversed();
  }

  public static StoredArray of(StoredArray base, Shape shape, long offset, long... strides) {
    double last = (double) offset;
    for (int axis = 0; axis < Math.min(shape.axes(), strides.length); axis++) {
      last +=
          strides[axis] < 0
              ? Double.POSITIVE_INFINITY
              : (shape.length(axis) - 1.0) * (double) strides[axis];
    }
    if (strides.length != shape.axes()
        || offset < 0
        || (shape.entries() > 0 && !(last < (double) base.shape().entries()))) {
      throw BadFile.because(
          base.name(),
          "is corrupt: a view of shape %s reaches outside its %d stored entries.",
          shape,
          base.shape().entries());
    }
    return strides.length == 2 && strides[0] < strides[1]
        ? new StridedView(
            base, shape, Layout.COLUMN_MAJOR, offset, new long[] {strides[1], strides[0]})
        : new StridedView(base, shape, Layout.ROW_MAJOR, offset, strides);
  }

  @Override
  public void readRuns(long first, long stride, int runs, int length, double[] into)
      throws IOException {
    readByLines(
        first, stride, runs, length, into, lengths.length(strides.length - 1), this::readLine);
  }

  private void readLine(long line, int position, int count, double[] into) throws IOException {
    long step = strides[strides.length - 1];
    long start = offset + position * step;
    long rest = line;
    for (int axis = strides.length - 2; axis >= 0; axis--) {
      start += rest % lengths.length(axis) * strides[axis];
      rest /= lengths.length(axis);
    }
    if (step == 1 || step > NEARBY) {
      base.readRuns(start, step, step == 1 ? 1 : count, step == 1 ? count : 1, into);
      return;
    }
    double[] span = new double[(int) ((count - 1) * step + 1)];
    base.readRuns(start, 0, 1, span.length, span);
    for (int i = 0; i < count; i++) {
      into[i] = span[(int) (i * step)];
    }
  }
}
