package dev.memdet.internal.index;

/** The indices from {@code start} up to, but not including, {@code end}. */
public record Range(int start, int end) {
  public static Range upTo(int end) {
    return new Range(0, end);
  }

  public int size() {
    return end - start;
  }

  public boolean isEmpty() {
    return end <= start;
  }

  /** The same indices, counted from the start of {@code outer}. */
  public Range within(Range outer) {
    return new Range(start - outer.start, end - outer.start);
  }

  public Range intersection(Range other) {
    int from = Math.max(start, other.start);
    return new Range(from, Math.max(from, Math.min(end, other.end)));
  }

  /**
   * One of {@code count} parts of about equal size. Long ones start at multiples of 16, as BLAS
   * likes.
   */
  public Range part(int index, int count) {
    return new Range(cut(index, count), cut(index + 1, count));
  }

  private int cut(int index, int count) {
    int offset = (int) ((long) size() * index / count);
    return start + (index < count && size() / count >= 64 ? offset & -16 : offset);
  }
}
