package dev.memdet.internal.estimate.slq;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Bounds on zᵀ·ln(A)·z from a Lanczos recurrence, for a unit z and a positive definite A. Gauss's
 * rule gives the upper one, and Gauss–Radau with a node at 0 the lower. Both come from
 *
 * <pre>
 *   ln λ = ln α + ∫ (1/(α + t) − 1/(λ + t)) dt,   e₁ᵀ·(T + t·I)⁻¹·e₁ = Σ cⱼ²/dⱼ,
 * </pre>
 *
 * where dⱼ(t) are the pivots of T + t·I, and cⱼ₊₁ = cⱼ·βⱼ/dⱼ. A step so costs the same however many
 * came before it. The lower bound is kept finite by ignoring t below 10⁻¹⁶·α, where no eigenvalue
 * means anything.
 */
final class LogBounds {
  /** The trapezoid rule in ln t has an error of exp(−2π²/h) at this spacing h. */
  private static final double SPACING = 0.6;

  private static final double[] NODES =
      IntStream.rangeClosed(-62, 62).mapToDouble(n -> Math.exp(n * SPACING)).toArray();

  private final Lanczos lanczos;

  /** For the next step j: dⱼ(t) − dⱼ(0), which has no cancellation, and cⱼ². */
  private final double[] excess = NODES.clone();

  private final double[] weights = new double[NODES.length];

  /** What the steps so far take from the next dⱼ(0). */
  private double taken;

  private int steps;
  private double upper;
  private double gap = Double.POSITIVE_INFINITY;

  LogBounds(Lanczos lanczos) {
    this.lanczos = lanczos;
    Arrays.fill(weights, 1);
  }

  /** Takes in the recurrence's new steps. It returns false if they show that A is not definite. */
  boolean update() {
    double unit = lanczos.diagonal(0);
    for (; steps < lanczos.steps(); steps++) {
      double pivot = lanczos.diagonal(steps) / unit - taken;
      if (!(unit > 0 && pivot > 0)) {
        return false;
      }
      double squared = Math.pow(lanczos.subdiagonal(steps) / unit, 2);
      upper = steps == 0 ? Math.log(unit) : upper;
      gap = 0;
      for (int n = 0; n < NODES.length; n++) {
        double d = pivot + excess[n];
        upper -= steps == 0 ? 0 : SPACING * NODES[n] * weights[n] / d;
        weights[n] *= squared / (d * d);
        excess[n] = NODES[n] + squared * excess[n] / (pivot * d);
        gap += SPACING * NODES[n] * weights[n] / excess[n];
      }
      taken = squared / pivot;
    }
    return true;
  }

  double upper() {
    return upper;
  }

  /** How far the lower bound is below the upper. */
  double gap() {
    return gap;
  }
}
