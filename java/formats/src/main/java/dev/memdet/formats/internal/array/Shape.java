package dev.memdet.formats.internal.array;

import dev.memdet.formats.internal.BadFile;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The lengths of an array's axes. */
public final class Shape {
  private static final int MOST_AXES = 32;

  /** Leaves room to count the array's bytes in a long. */
  private static final long MOST_ENTRIES = 1L << 56;

  private final int[] lengths;

  private final long entries;

  private Shape(int[] lengths) {
    this(lengths, Arrays.stream(lengths).asLongStream().reduce(1, (a, b) -> a * b));
  }

  private Shape(int[] lengths, long entries) {
    this.lengths = lengths;
    this.entries = entries;
  }

  /** One axis, which alone among shapes may have more entries than an int counts. */
  public static Shape list(long entries) {
    return new Shape(new int[] {(int) Math.min(entries, Integer.MAX_VALUE)}, entries);
  }

  /** Checks lengths that a file claims. */
  public static Shape of(String file, long... lengths) {
    double entries = 1;
    boolean valid = lengths.length <= MOST_AXES;
    for (long length : lengths) {
      valid &= length >= 0 && length <= Integer.MAX_VALUE;
      entries *= (double) Math.max(1, length);
    }
    if (!valid || entries > MOST_ENTRIES) {
      throw BadFile.because(file, "claims the impossible shape %.200s.", Arrays.toString(lengths));
    }
    return new Shape(Arrays.stream(lengths).mapToInt(length -> (int) length).toArray());
  }

  public int axes() {
    return lengths.length;
  }

  public int length(int axis) {
    return lengths[axis];
  }

  public long entries() {
    return entries;
  }

  @Override
  public String toString() {
    return Arrays.stream(lengths)
        .mapToObj(String::valueOf)
        .collect(Collectors.joining(", ", "(", ")"));
  }

  public Shape reversed() {
    return new Shape(IntStream.range(0, axes()).map(axis -> lengths[axes() - 1 - axis]).toArray());
  }

  /** Whether it is (m, m) or (n, n, d, d). */
  public boolean isSquare() {
    return (axes() == 2 || (axes() == 4 && lengths[2] == lengths[3])) && lengths[0] == lengths[1];
  }
}
