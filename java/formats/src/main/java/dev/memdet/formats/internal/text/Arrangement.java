package dev.memdet.formats.internal.text;

import dev.memdet.Layout;
import dev.memdet.formats.Packing;
import dev.memdet.formats.internal.array.MirroredTriangle;
import dev.memdet.formats.internal.array.Reading;
import dev.memdet.formats.internal.array.Shape;
import dev.memdet.formats.internal.array.StoredArray;
import dev.memdet.formats.internal.array.View;
import java.io.IOException;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;

/**
 * Where a text's matrix is among its stored fields.
 *
 * @param origins where each row's column 0 is, or would be
 * @param triangle the half that the rows hold, if they are ragged
 */
record Arrangement(
    int rows, int columns, IntToLongFunction origins, Packing triangle, Reading reading) {
  StoredArray over(StoredArray fields, double roundoff) {
    Reading rounded = reading.rounded(roundoff);
    if (triangle != Packing.NONE) {
      return new MirroredTriangle(fields, rows, triangle == Packing.LOWER, origins, rounded);
    }
    long origin = origins.applyAsLong(0);
    boolean gapless =
        IntStream.range(0, rows)
            .allMatch(row -> origins.applyAsLong(row) == origin + (long) row * columns);
    return new View(fields, Shape.of(fields.name(), rows, columns), Layout.ROW_MAJOR, rounded) {
      @Override
      public void readRuns(long first, long stride, int runs, int length, double[] into)
          throws IOException {
        if (gapless) {
          base.readRuns(origin + first, stride, runs, length, into);
        } else {
          readByLines(
              first,
              stride,
              runs,
              length,
              into,
              columns,
              (row, column, count, piece) ->
                  base.readRuns(origins.applyAsLong((int) row) + column, 0, 1, count, piece));
        }
      }
    };
  }
}
