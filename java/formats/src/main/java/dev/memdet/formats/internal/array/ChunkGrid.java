package dev.memdet.formats.internal.array;

import dev.memdet.Layout;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * The arithmetic of a chunked array. Its axes are kept with the fastest last, whatever the layout.
 */
final class ChunkGrid {
  /**
   * Consecutive entries of the array that are also consecutive in one chunk.
   *
   * @param offset where they start in the chunk
   */
  record Piece(long chunk, int offset, int length) {}

  private final Shape shape;
  private final Shape chunk;
  private final boolean reversed;

  ChunkGrid(Shape shape, Shape chunk, Layout layout) {
    reversed = layout == Layout.COLUMN_MAJOR;
    this.shape = reversed ? shape.reversed() : shape;
    this.chunk = reversed ? chunk.reversed() : chunk;
  }

  long count() {
    return IntStream.range(0, shape.axes()).mapToLong(this::along).reduce(1, (a, b) -> a * b);
  }

  /** The longest piece of at most {@code most} entries that starts at an entry. */
  Piece pieceAt(long entry, int most) {
    long rest = entry;
    long number = 0;
    long numbersBelow = 1;
    int offset = 0;
    int offsetsBelow = 1;
    int length = most;
    for (int axis = shape.axes() - 1; axis >= 0; axis--) {
      int coordinate = (int) (rest % shape.length(axis));
      int inner = coordinate % chunk.length(axis);
      if (axis == shape.axes() - 1) {
        length =
            Math.min(most, Math.min(chunk.length(axis) - inner, shape.length(axis) - coordinate));
      }
      number += coordinate / chunk.length(axis) * numbersBelow;
      offset += inner * offsetsBelow;
      numbersBelow *= along(axis);
      offsetsBelow *= chunk.length(axis);
      rest /= shape.length(axis);
    }
    return new Piece(number, offset, length);
  }

  /** A numbered chunk's place, along the array's own axes. */
  int[] index(long number) {
    int[] index = new int[shape.axes()];
    long rest = number;
    for (int axis = shape.axes() - 1; axis >= 0; axis--) {
      index[reversed ? shape.axes() - 1 - axis : axis] = (int) (rest % along(axis));
      rest /= along(axis);
    }
    return index;
  }

  /** Gives the first entry of each of a chunk's lines that is inside the array. */
  LongStream lineStarts(long number) {
    int[] index = index(number);
    int last = shape.axes() - 1;
    return LongStream.range(0, chunk.entries() / chunk.length(last))
        .map(line -> {
          long rest = line * chunk.length(last);
          long entry = 0;
          long entriesBelow = 1;
          for (int axis = last; axis >= 0; axis--) {
            long coordinate =
                (long) index[reversed ? last - axis : axis] * chunk.length(axis)
                    + rest % chunk.length(axis);
            if (coordinate >= shape.length(axis)) {
              return -1;
            }
            entry += coordinate * entriesBelow;
            entriesBelow *= shape.length(axis);
            rest /= chunk.length(axis);
          }
          return entry;
        })
        .filter(entry -> entry >= 0);
  }

  private long along(int axis) {
    return Math.ceilDiv(shape.length(axis), chunk.length(axis));
  }
}
