package dev.memdet.internal.tile;

import static java.lang.foreign.ValueLayout.JAVA_INT;

import dev.memdet.Layout;
import dev.memdet.Precision;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.index.Range;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;

/**
 * The largest absolute value seen at each of a run of indices, such as a matrix's rows. A NaN
 * counts as infinite.
 */
public final class Magnitudes {
  private final double[] largest;
  private double[] aligned = {};

  public Magnitudes(int size) {
    largest = new double[size];
  }

  public int size() {
    return largest.length;
  }

  public double get(int index) {
    return finiteOrInfinite(largest[index]);
  }

  public void raise(int index, double value) {
    largest[index] = Math.max(largest[index], Math.abs(value));
  }

  /** Takes in others, whose index 0 is {@code at} here. */
  public void raise(int at, Magnitudes others) {
    raise(at, others.largest, 0, others.size());
  }

  /** Takes in {@code count} values from {@code first} on, and returns the largest of them. */
  public double raise(int at, double[] values, int first, int count) {
    if (aligned.length == 0) {
      aligned = new double[largest.length];
    }
    System.arraycopy(values, first, aligned, at, count);
    return finiteOrInfinite(raise(largest, aligned, at, at + count));
  }

  /** The JIT compiler vectorizes this only because both arrays have the same index. */
  private static double raise(double[] largest, double[] values, int start, int end) {
    double ofValues = 0;
    for (int i = start; i < end; i++) {
      double magnitude = Math.abs(values[i]);
      largest[i] = Math.max(largest[i], magnitude);
      ofValues = Math.max(ofValues, magnitude);
    }
    return ofValues;
  }

  public double largest() {
    return finiteOrInfinite(raise(largest, largest, 0, size()));
  }

  private static double finiteOrInfinite(double magnitude) {
    return Double.isNaN(magnitude) ? Double.POSITIVE_INFINITY : magnitude;
  }

  /** The least that is not zero, or infinity if there is none. */
  public double leastPositive() {
    double least = Double.POSITIVE_INFINITY;
    for (double value : largest) {
      least = value > 0 ? Math.min(least, value) : least;
    }
    return least;
  }

  public static Magnitudes ofRows(Tile tile, Team team) {
    Magnitudes rows = new Magnitudes(tile.rows());
    team.split(
        tile.rows(),
        (int) Math.min(tile.bytes() >> 20, team.size()),
        some -> {
          double[] largest =
              tile.precision() == Precision.FLOAT64
                  ? ofWideRows(tile.rows(some))
                  : ofNarrowRows(tile.rows(some));
          System.arraycopy(largest, 0, rows.largest, some.start(), some.size());
        });
    return rows;
  }

  private static double[] ofWideRows(Tile tile) {
    double[] largest = new double[tile.rows()];
    double[] column = new double[tile.rows()];
    for (int j = 0; j < tile.columns(); j++) {
      Entries.load(tile.columns(j, j + 1), Layout.COLUMN_MAJOR, column);
      raise(largest, column, 0, column.length);
    }
    return largest;
  }

  /** Without their signs, floats are in the same order as their bits, with NaN at the top. */
  private static double[] ofNarrowRows(Tile tile) {
    int[] largest = new int[tile.rows()];
    int[] column = new int[tile.rows()];
    for (int j = 0; j < tile.columns() && !tile.isEmpty(); j++) {
      MemorySegment.copy(
          tile.memory(), JAVA_INT, tile.index(0, j) * Float.BYTES, column, 0, column.length);
      raiseBits(largest, column);
    }
    double[] values = new double[largest.length];
    Arrays.setAll(values, i -> Float.intBitsToFloat(largest[i]));
    return values;
  }

  private static void raiseBits(int[] largest, int[] bits) {
    for (int i = 0; i < largest.length; i++) {
      largest[i] = Math.max(largest[i], bits[i] & Integer.MAX_VALUE);
    }
  }

  public static Magnitudes ofColumns(Tile tile, Team team) {
    return ofColumns(tile, _ -> tile.rows(), team);
  }

  /** The same, for the part of a square tile on and above its diagonal. */
  public static Magnitudes ofUpperColumns(Tile square, Team team) {
    return ofColumns(square, j -> j + 1, team);
  }

  private static Magnitudes ofColumns(Tile tile, IntUnaryOperator heights, Team team) {
    Magnitudes columns = new Magnitudes(tile.columns());
    int parts = (int) Math.min(tile.bytes() >> 20, 8L * team.size());
    team.split(
        tile.columns(),
        parts,
        some -> {
          double[] column = new double[tile.rows()];
          for (int j = some.start(); j < some.end(); j++) {
            int height = heights.applyAsInt(j);
            Entries.load(tile.view(0, j, height, 1), Layout.COLUMN_MAJOR, column);
            columns.raise(j, raise(column, column, 0, height));
          }
        });
    return columns;
  }

  public double[] toArray(Range range) {
    double[] values = new double[range.size()];
    Arrays.setAll(values, i -> get(range.start() + i));
    return values;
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
