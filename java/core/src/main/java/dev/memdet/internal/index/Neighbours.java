package dev.memdet.internal.index;

import java.util.Arrays;

/** The few strongest of the candidates offered so far. */
public final class Neighbours {
  private final int[] points;
  private final double[] strengths;
  private int count;

  public Neighbours(int most) {
    points = new int[most];
    strengths = new double[most];
  }

  /** What a candidate must exceed to be kept. */
  public double weakest() {
    return count < points.length
        ? Double.NEGATIVE_INFINITY
        : count == 0 ? Double.POSITIVE_INFINITY : strengths[count - 1];
  }

  /** Keeps them sorted, strongest first. Nearly every offer fails the first comparison. */
  public void offer(int point, double strength) {
    if (strength <= weakest()) {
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
  public int[] followedBy(int point) {
    int[] all = Arrays.copyOf(points, count + 1);
    all[count] = point;
    Arrays.sort(all);
    return all;
  }
}
