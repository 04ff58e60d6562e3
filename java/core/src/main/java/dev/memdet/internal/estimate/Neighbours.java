package dev.memdet.internal.estimate;

import java.util.Arrays;

/** The few strongest of the candidates offered so far. */
final class Neighbours {
  private final int[] points;
  private final double[] strengths;
  private int count;

  Neighbours(int most) {
    points = new int[most];
    strengths = new double[most];
  }

  /** Keeps them sorted, strongest first. Nearly every offer fails the first comparison. */
  void offer(int point, double strength) {
    if (count == points.length && (count == 0 || strength <= strengths[count - 1])) {
      return;
    }
    int at = Math.min(count, points.length - 1);
    for (; at > 0 && strengths[at - 1] < strength; at--) {
      points[at] = points[at - 1];
      strengths[at] = strengths[at - 1];
    }
    points[at] = point;
    strengths[at] = strength;
    count = Math.min(count + 1, points.length);
  }

  /** The chosen points in their own order, and then the point that they precede. */
  int[] followedBy(int point) {
    int[] all = Arrays.copyOf(points, count + 1);
    all[count] = point;
    Arrays.sort(all);
    return all;
  }
}
