package dev.memdet.internal.input;

import dev.memdet.Layout;
import dev.memdet.LinearOperator;
import dev.memdet.MatrixSource;
import dev.memdet.Region;
import dev.memdet.Triangle;
import dev.memdet.internal.host.Failures;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/** A matrix in compressed sparse rows. Entries that share a place add up. */
public final class SparseSource implements MatrixSource, LinearOperator {
  private final int[] starts;
  private final int[] columns;
  private final double[] values;

  /** It keeps the arrays, and copies them only if some row's columns do not ascend. */
  public static SparseSource of(int[] starts, int[] columns, double[] values) {
    int order = starts.length - 1;
    if (order < 0
        || starts[0] != 0
        || starts[order] != columns.length
        || columns.length != values.length
        || IntStream.range(0, order).anyMatch(i -> starts[i] > starts[i + 1])) {
      throw Failures.input(
          "The rows' starts must ascend from 0 to the number of entries, and each entry needs a"
              + " column and a value.");
    }
    boolean ascending = true;
    for (int i = 0; i < order; i++) {
      for (int at = starts[i]; at < starts[i + 1]; at++) {
        if (columns[at] < 0 || columns[at] >= order) {
          throw Failures.input(
                  "Row %d has an entry in column %d, outside a matrix of order %d.",
                  i, columns[at], order)
              .at(i, -1);
        }
        ascending &= at == starts[i] || columns[at - 1] < columns[at];
      }
    }
    SparseSource given = new SparseSource(starts, columns, values);
    return ascending ? given : given.transposed().transposed();
  }

  private SparseSource(int[] starts, int[] columns, double[] values) {
    this.starts = starts;
    this.columns = columns;
    this.values = values;
  }

  @Override
  public int order() {
    return starts.length - 1;
  }

  @Override
  public void read(Region region, double[] into) {
    Arrays.fill(into, 0, region.rows() * region.columns(), 0);
    for (int i = 0; i < region.rows(); i++) {
      int end = starts[region.row() + i + 1];
      for (int at = find(region.row() + i, region.column());
          at < end && columns[at] < region.column() + region.columns();
          at++) {
        into[i * region.columns() + columns[at] - region.column()] += values[at];
      }
    }
  }

  @Override
  public Layout layout() {
    return Layout.ROW_MAJOR;
  }

  @Override
  public boolean isThreadSafe() {
    return true;
  }

  @Override
  public Optional<LinearOperator> sparseOperator() {
    return Optional.of(this);
  }

  @Override
  public void multiply(double[][] vectors, double[][] products) {
    for (int k = 0; k < vectors.length; k++) {
      multiply(vectors[k], products[k]);
    }
  }

  /** Any threads may call it at once. */
  public void multiply(double[] x, double[] product) {
    for (int i = 0; i < product.length; i++) {
      double sum = 0;
      for (int at = starts[i]; at < starts[i + 1]; at++) {
        sum += values[at] * x[columns[at]];
      }
      product[i] = sum;
    }
  }

  @Override
  public Optional<double[]> diagonal() {
    return Optional.of(IntStream.range(0, order()).mapToDouble(i -> entry(i, i)).toArray());
  }

  /**
   * The symmetric matrix that one triangle stands for, or else this one once it is seen to be so.
   */
  public SparseSource symmetric(Optional<Triangle> half, double roundoff) {
    if (half.isPresent()) {
      return half.get() == Triangle.LOWER ? mirroredLower() : transposed().mirroredLower();
    }
    for (int i = 0; i < order(); i++) {
      for (int at = starts[i]; at < starts[i + 1]; at++) {
        int j = columns[at];
        double difference = Math.abs(entry(i, j) - entry(j, i));
        if (difference > 0
            && difference
                > 256
                    * Math.min(roundoff, 0x1p-24)
                    * (Math.abs(values[at]) + Math.sqrt(Math.abs(entry(i, i) * entry(j, j))))) {
          new Asymmetry(Math.max(i, j), Math.min(i, j), difference).refuse();
        }
      }
    }
    return this;
  }

  private SparseSource mirroredLower() {
    SparseSource mirror = transposed();
    int[] joined = new int[starts.length];
    for (int i = 0; i < order(); i++) {
      joined[i + 1] =
          Math.addExact(
              joined[i], find(i, i) - starts[i] + mirror.starts[i + 1] - mirror.find(i, i));
    }
    SparseSource whole =
        new SparseSource(joined, new int[joined[order()]], new double[joined[order()]]);
    for (int i = 0; i < order(); i++) {
      int before = find(i, i) - starts[i];
      whole.copy(joined[i], this, starts[i], before);
      whole.copy(joined[i] + before, mirror, mirror.find(i, i), joined[i + 1] - joined[i] - before);
    }
    return whole;
  }

  private void copy(int at, SparseSource from, int first, int count) {
    System.arraycopy(from.columns, first, columns, at, count);
    System.arraycopy(from.values, first, values, at, count);
  }

  /** Its rows' columns come out in ascending order. */
  private SparseSource transposed() {
    int[] ends = new int[starts.length];
    Arrays.stream(columns).forEach(column -> ends[column + 1]++);
    Arrays.parallelPrefix(ends, Integer::sum);
    SparseSource result =
        new SparseSource(ends.clone(), new int[columns.length], new double[values.length]);
    for (int i = 0; i < order(); i++) {
      for (int at = starts[i]; at < starts[i + 1]; at++) {
        result.columns[ends[columns[at]]] = i;
        result.values[ends[columns[at]]++] = values[at];
      }
    }
    return result;
  }

  private double entry(int row, int column) {
    double sum = 0;
    for (int at = find(row, column); at < starts[row + 1] && columns[at] == column; at++) {
      sum += values[at];
    }
    return sum;
  }

  /** Where a row's entries from this column on begin. */
  private int find(int row, int column) {
    int at = Arrays.binarySearch(columns, starts[row], starts[row + 1], column);
    while (at > starts[row] && columns[at - 1] == column) {
      at--;
    }
    return at < 0 ? -at - 1 : at;
  }
}
