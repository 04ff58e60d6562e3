package dev.memdet.internal.estimate.vecchia;

import dev.memdet.internal.host.Meter;
import dev.memdet.internal.index.Neighbours;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.input.SymmetricEntries;
import dev.memdet.internal.kernel.KdTree;
import dev.memdet.internal.tile.Magnitudes;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Chooses each point's most correlated predecessors: with a spatial index if the matrix is a kernel
 * of points, and otherwise by reading all their blocks.
 */
final class NeighbourSearch {
  /** The columns that are read at a time. */
  private static final int REACH = 2048;

  private final SymmetricEntries entries;
  private final int outputs;
  private final int neighbours;
  private final @Nullable KdTree tree;

  /** The reciprocal of the Frobenius norm of each point's own block. */
  private final double[] weights;

  NeighbourSearch(SymmetricEntries entries, int outputs, int neighbours, Meter meter) {
    this.entries = entries;
    this.outputs = outputs;
    this.neighbours = neighbours;
    tree =
        neighbours > 0 && outputs == 1 && KdTree.suits(entries.source())
            ? KdTree.of(entries.source())
            : null;
    weights = new double[readsEverything() ? entries.source().order() / outputs : 0];
    double[] block = new double[outputs * outputs];
    for (int point = 0; point < weights.length; point++) {
      meter.checkCancelled();
      entries.read(rowsOf(point, point + 1), rowsOf(point, point + 1), block);
      weights[point] = 1 / Math.max(Double.MIN_NORMAL, Magnitudes.norm(block));
    }
  }

  boolean readsEverything() {
    return tree == null && neighbours > 0;
  }

  /** For each of some points, its neighbours in ascending order and then itself. */
  int[][] joints(Range some, Runnable checkCancelled) {
    Neighbours[] chosen = new Neighbours[some.size()];
    Arrays.setAll(chosen, _ -> new Neighbours(neighbours));
    if (readsEverything()) {
      scan(some, chosen, checkCancelled);
    }
    int[][] joints = new int[some.size()][];
    for (int i = 0; i < joints.length; i++) {
      if (tree != null) {
        tree.offerPredecessors(some.start() + i, chosen[i]);
      }
      joints[i] = chosen[i].followedBy(some.start() + i);
    }
    return joints;
  }

  /** Strength is the squared Frobenius norm of a block, over the norms of the two points' own. */
  private void scan(Range some, Neighbours[] chosen, Runnable checkCancelled) {
    int reach = Math.clamp(REACH / outputs, 1, some.end());
    double[] block = new double[reach * some.size() * outputs * outputs];
    double[] strengths = new double[reach];
    for (int first = 0; first < some.end() - 1; first += reach) {
      checkCancelled.run();
      int count = Math.min(reach, some.end() - first);
      entries.read(rowsOf(first, first + count), rowsOf(some.start(), some.end()), block);
      for (int point = some.start(); point < some.end(); point++) {
        Arrays.fill(strengths, 0);
        for (int a = 0; a < outputs; a++) {
          addSquares(
              block,
              ((point - some.start()) * outputs + a) * count * outputs,
              count,
              weights[point],
              strengths);
        }
        offer(strengths, first, Math.min(point - first, count), chosen[point - some.start()]);
      }
    }
  }

  private void offer(double[] strengths, int first, int count, Neighbours chosen) {
    double weakest = chosen.weakest();
    for (int i = 0; i < count; i++) {
      if (strengths[i] * weights[first + i] > weakest) {
        chosen.offer(first + i, strengths[i] * weights[first + i]);
        weakest = chosen.weakest();
      }
    }
  }

  private void addSquares(double[] column, int first, int count, double scale, double[] sums) {
    for (int a = 0; a < outputs; a++) {
      for (int other = 0, i = first + a; other < count; other++, i += outputs) {
        sums[other] += column[i] * scale * column[i];
      }
    }
  }

  private Range rowsOf(int firstPoint, int endPoint) {
    return new Range(firstPoint * outputs, endPoint * outputs);
  }
}
