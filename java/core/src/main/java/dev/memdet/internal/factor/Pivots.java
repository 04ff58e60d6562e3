package dev.memdet.internal.factor;

import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.engine.SignedPanel;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.tile.Tile;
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
  public void record(int start, double[] newValues, double[] newCorners, int[] newSwaps) {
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

  /** Those of a triangular matrix. */
  public static Pivots inOrder(double[] diagonal) {
    Pivots pivots = new Pivots(diagonal.length);
    pivots.record(0, diagonal, diagonal, noSwaps(diagonal.length));
    return pivots;
  }

  public static int[] noSwaps(int count) {
    int[] swaps = new int[count];
    Arrays.setAll(swaps, i -> i);
    return swaps;
  }

  /** A block of F, with the signs of the pivots of its columns. */
  public SignedPanel signed(Range columns, Tile block) {
    return new SignedPanel(block, positives(columns));
  }

  public int positives(Range range) {
    int count = 0;
    for (int i = range.start(); i < range.end(); i++) {
      count += values[i] > 0 ? 1 : 0;
    }
    return count;
  }

  public boolean areFinite() {
    boolean finite = true;
    for (double value : values) {
      finite &= Double.isFinite(value);
    }
    return finite;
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

  public void save(Range range, StepState state) {
    state
        .put(Arrays.copyOfRange(values, range.start(), range.end()))
        .put(Arrays.copyOfRange(corners, range.start(), range.end()))
        .put(swaps(range));
  }

  public void restore(Range range, StepState state) {
    record(
        range.start(),
        state.take(range.size()),
        state.take(range.size()),
        state.takeIntegers(range.size()));
  }

  /** The inverse of {@link Engine#swapColumns}. */
  public static void undoColumnSwaps(Engine engine, Tile b, int[] swaps) {
    for (int j = swaps.length - 1; j >= 0; j--) {
      if (swaps[j] != j) {
        engine.swapColumns(b.columns(j, b.columns()), new int[] {swaps[j] - j});
      }
    }
  }
}
