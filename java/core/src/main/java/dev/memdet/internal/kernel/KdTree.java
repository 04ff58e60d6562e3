package dev.memdet.internal.kernel;

import dev.memdet.MatrixSource;
import dev.memdet.internal.index.Neighbours;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Finds the points nearest to one of them, among those that come before it. */
public final class KdTree {
  /** With more coordinates, a search visits most of the tree. */
  private static final int MOST_AXES = 8;

  private static final int LEAF = 16;

  private final Points points;

  /**
   * The points in the tree's order. A node has a range of these, and node n has children 2n, 2n +
   * 1.
   */
  private final int[] sorted;

  private final int[] axes;
  private final double[] cuts;

  /** The first point under each node, so that a search skips nodes of later points. */
  private final int[] earliest;

  private KdTree(Points points) {
    this.points = points;
    sorted = IntStream.range(0, points.count()).toArray();
    int nodes = 4 * Integer.highestOneBit(points.count() / LEAF + 1);
    axes = new int[nodes];
    cuts = new double[nodes];
    earliest = new int[nodes];
    build(1, 0, sorted.length, new SplittableRandom(0));
  }

  public static boolean suits(MatrixSource matrix) {
    return matrix instanceof StationaryKernel kernel
        && kernel.points().dimension() > 0
        && kernel.points().dimension() <= MOST_AXES;
  }

  /** For a matrix that it suits. */
  public static KdTree of(MatrixSource matrix) {
    return new KdTree(((StationaryKernel) matrix).points());
  }

  /** Offers the point's predecessors, with nearness as their strength. */
  public void offerPredecessors(int point, Neighbours nearest) {
    search(1, 0, sorted.length, point, nearest);
  }

  private void search(int node, int from, int to, int point, Neighbours nearest) {
    if (earliest[node] >= point) {
      return;
    }
    if (to - from <= LEAF) {
      for (int i = from; i < to; i++) {
        if (sorted[i] < point) {
          nearest.offer(
              sorted[i], -Math.min(Double.MAX_VALUE, points.squaredDistance(point, sorted[i])));
        }
      }
      return;
    }
    int middle = (from + to) >>> 1;
    double beyond = points.scaled(points.coordinate(point, axes[node]) - cuts[node], axes[node]);
    boolean left = beyond < 0;
    search(
        left ? 2 * node : 2 * node + 1, left ? from : middle, left ? middle : to, point, nearest);
    if (-beyond * beyond > nearest.weakest()) {
      search(
          left ? 2 * node + 1 : 2 * node, left ? middle : from, left ? to : middle, point, nearest);
    }
  }

  private int build(int node, int from, int to, SplittableRandom random) {
    if (to - from <= LEAF) {
      earliest[node] = Arrays.stream(sorted, from, to).min().orElse(Integer.MAX_VALUE);
      return earliest[node];
    }
    int middle = (from + to) >>> 1;
    axes[node] = widestAxis(from, to);
    select(from, to, middle, axes[node], random);
    cuts[node] = points.coordinate(sorted[middle], axes[node]);
    earliest[node] =
        Math.min(build(2 * node, from, middle, random), build(2 * node + 1, middle, to, random));
    return earliest[node];
  }

  private int widestAxis(int from, int to) {
    int widest = 0;
    double largest = -1;
    for (int axis = 0; axis < points.dimension(); axis++) {
      double low = Double.POSITIVE_INFINITY;
      double high = Double.NEGATIVE_INFINITY;
      for (int i = from; i < to; i++) {
        low = Math.min(low, points.coordinate(sorted[i], axis));
        high = Math.max(high, points.coordinate(sorted[i], axis));
      }
      if (points.scaled(high - low, axis) > largest) {
        largest = points.scaled(high - low, axis);
        widest = axis;
      }
    }
    return widest;
  }

  /** Hoare's selection: no point before the middle is further along the axis than one after it. */
  private void select(int from, int to, int middle, int axis, SplittableRandom random) {
    for (int low = from, high = to - 1; low < high; ) {
      double pivot = points.coordinate(sorted[random.nextInt(low, high + 1)], axis);
      int i = low;
      int j = high;
      while (i <= j) {
        if (points.coordinate(sorted[i], axis) < pivot) {
          i++;
        } else if (points.coordinate(sorted[j], axis) > pivot) {
          j--;
        } else {
          int point = sorted[i];
          sorted[i++] = sorted[j];
          sorted[j--] = point;
        }
      }
      low = j < middle ? i : low;
      high = middle < i ? j : high;
    }
  }
}
