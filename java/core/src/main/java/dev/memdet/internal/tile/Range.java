package dev.memdet.internal.tile;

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
}
