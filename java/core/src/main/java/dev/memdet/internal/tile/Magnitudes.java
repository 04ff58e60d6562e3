package dev.memdet.internal.tile;

import dev.memdet.Layout;
import java.util.Arrays;

/**
 * The largest absolute value seen at each of a run of indices, such as a matrix's rows. A NaN
 * counts as infinite.
 */
public final class Magnitudes {
  private final double[] largest;

  public Magnitudes(int size) {
    largest = new double[size];
  }

  public int size() {
    return largest.length;
  }

  public double get(int index) {
    return largest[index];
  }

  public void raise(int index, double value) {
    largest[index] = larger(largest[index], Math.abs(value));
  }

  /** Takes in others, whose index 0 is {@code at} here. */
  public void raise(int at, Magnitudes others) {
    raise(at, others.largest, 0, others.size());
  }

  /** Takes in {@code count} values from {@code first} on, and returns the largest of them. */
  public double raise(int at, double[] values, int first, int count) {
    double ofValues = 0;
    for (int i = 0; i < count; i++) {
      // New records are rare, so these branches cost less than Math.max would.
      double magnitude = Math.abs(values[first + i]);
      if (!(magnitude <= largest[at + i])) {
        largest[at + i] = larger(0, magnitude);
      }
      ofValues = larger(ofValues, magnitude);
    }
    return ofValues;
  }

  public double largest() {
    return raise(0, largest, 0, size());
  }

  private static double larger(double known, double candidate) {
    if (candidate <= known) {
      return known;
    }
    return Double.isNaN(candidate) ? Double.POSITIVE_INFINITY : candidate;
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

  public double[] toArray(Range range) {
    return Arrays.copyOfRange(largest, range.start(), range.end());
  }

  /** The Euclidean norm, scaled so that no square overflows. */
  public static double norm(double[] x) {
    double largest = new Magnitudes(x.length).raise(0, x, 0, x.length);
    double sum = 0;
    for (int i = 0; i < x.length && largest > 0; i++) {
      sum += (x[i] / largest) * (x[i] / largest);
    }
    return largest * Math.sqrt(sum);
  }
}
