package dev.memdet.internal.factor;

import dev.memdet.internal.tile.Tile;

/**
 * Random vectors that ride along with a factorization to measure the inverse, for O(m²) work and no
 * traffic: for independent y and z with unit variance, yᵀ·A⁻¹·z has the variance ‖A⁻¹‖²_F.
 */
public final class Probes {
  public static final int COUNT = 8;

  private Probes() {}

  public static Tile allocate(Context context, int rows, int columns) {
    long bytes = (long) rows * columns * context.precision().bytes();
    return Tile.dense(context.workspace().bookkeeping(bytes), rows, columns, context.precision());
  }

  /** Entry {@code index} of a probe: uniform with unit variance, and the same in every run. */
  public static double entry(int probe, int index) {
    long bits = (((long) probe << 32) + index + 1) * 0x9E3779B97F4A7C15L;
    bits = (bits ^ (bits >>> 32)) * 0xD6E8FEB86659FD93L;
    bits = (bits ^ (bits >>> 32)) * 0xD6E8FEB86659FD93L;
    return (bits >> 11) * (0x1p-52 * 1.7320508075688772);
  }

  /** The root mean square of the entries of a square array that are off its diagonal. */
  public static double spread(double[] products) {
    double sum = 0;
    for (int i = 0; i < products.length; i++) {
      sum += i % (COUNT + 1) == 0 ? 0 : products[i] * products[i];
    }
    return Double.isNaN(sum) ? Double.POSITIVE_INFINITY : Math.sqrt(sum / (COUNT * (COUNT - 1)));
  }
}
