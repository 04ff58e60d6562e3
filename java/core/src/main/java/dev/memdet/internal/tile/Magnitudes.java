package dev.memdet.internal.tile;

import dev.memdet.Layout;

/**
 * The largest absolute value seen at each of a run of indices, such as a matrix's rows.
 *
 * <p>They are kept as bit patterns, which order as the values do, with NaN above infinity. Integer
 * maxima over an array that cannot alias the input are what the JIT compiler vectorizes.
 */
public final class Magnitudes {
  private final long[] bits;

  public Magnitudes(int size) {
    bits = new long[size];
  }

  public int size() {
    return bits.length;
  }

  public double get(int index) {
    return Double.longBitsToDouble(bits[index]);
  }

  public void raise(int index, double value) {
    bits[index] = Math.max(bits[index], Double.doubleToRawLongBits(value) & Long.MAX_VALUE);
  }

  /** Takes in others, whose index 0 is {@code at} here. */
  public void raise(int at, Magnitudes others) {
    for (int i = 0; i < others.bits.length; i++) {
      bits[at + i] = Math.max(bits[at + i], others.bits[i]);
    }
  }

  /** Takes in {@code count} values from {@code first} on, and returns the largest of them. */
  public double raise(int at, double[] values, int first, int count) {
    long largest = 0;
    for (int i = 0; i < count; i++) {
      long magnitude = Double.doubleToRawLongBits(values[first + i]) & Long.MAX_VALUE;
      bits[at + i] = Math.max(bits[at + i], magnitude);
      largest = Math.max(largest, magnitude);
    }
    return Double.longBitsToDouble(largest);
  }

  public double largest() {
    long largest = 0;
    for (long magnitude : bits) {
      largest = Math.max(largest, magnitude);
    }
    return Double.longBitsToDouble(largest);
  }

  /** The magnitudes of a block's rows and of its columns. */
  public record Block(Magnitudes rows, Magnitudes columns) {
    public Block(int height, int width) {
      this(new Magnitudes(height), new Magnitudes(width));
    }

    public static Block of(Tile tile) {
      return measure(tile, false);
    }

    public static Block ofUpperTriangle(Tile square) {
      return measure(square, true);
    }

    private static Block measure(Tile tile, boolean upper) {
      Block block = new Block(tile.rows(), tile.columns());
      double[] column = new double[tile.rows()];
      for (int j = 0; j < tile.columns(); j++) {
        int height = upper ? j + 1 : tile.rows();
        Entries.load(tile.view(0, j, height, 1), Layout.COLUMN_MAJOR, column);
        block.columns.raise(j, block.rows.raise(0, column, 0, height));
      }
      return block;
    }
  }
}
