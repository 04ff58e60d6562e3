package dev.memdet.internal.factor;

import dev.memdet.internal.index.Range;
import java.util.Arrays;

/** The pivots and the permutation, as a factorization finds them. */
public final class Pivots {
  private final double[] values;
  private final double[] corners;
  private final int[] swaps;
  private final int[] permutation;

  public Pivots(int order) {
    values = new double[order];
    corners = new double[order];
    swaps = new int[order];
    permutation = new int[order];
    Arrays.setAll(permutation, i -> i);
  }

  /** Records the next pivots. Their swaps count from {@code start}, as an engine gives them. */
  void record(int start, double[] newValues, double[] newCorners, int[] newSwaps) {
    System.arraycopy(newValues, 0, values, start, newValues.length);
    System.arraycopy(newCorners, 0, corners, start, newValues.length);
    for (int i = start; i < start + newValues.length; i++) {
      int other = start + newSwaps[i - start];
      swaps[i] = other;
      int row = permutation[i];
      permutation[i] = permutation[other];
      permutation[other] = row;
    }
  }

  /** The swaps made for a range of pivots, counted from its start. */
  public int[] swaps(Range range) {
    int[] some = new int[range.size()];
    Arrays.setAll(some, i -> swaps[range.start() + i] - range.start());
    return some;
  }

  public int order() {
    return values.length;
  }

  public double value(int index) {
    return values[index];
  }

  /**
   * The ratio of the leading minor that ends at this pivot to the product of the pivots before it.
   * That is the pivot itself, except at the start of a block of order 2.
   */
  public double corner(int index) {
    return corners[index];
  }

  /** The input row that is now at this index. */
  public int row(int index) {
    return permutation[index];
  }

  public boolean isSwapped(int index) {
    return swaps[index] != index;
  }

  public void save(Range range, StepState note) {
    note.put(Arrays.copyOfRange(values, range.start(), range.end()))
        .put(Arrays.copyOfRange(corners, range.start(), range.end()))
        .put(swaps(range));
  }

  public void restore(Range range, StepState note) {
    record(
        range.start(),
        note.take(range.size()),
        note.take(range.size()),
        note.takeIntegers(range.size()));
  }
}
