package dev.memdet.internal.run;

import dev.memdet.Precision;
import dev.memdet.internal.blas.Microkernel;
import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.plan.DeviceNeeds;
import dev.memdet.internal.tile.Tile;
import dev.memdet.internal.tile.Workspace;

/** Times the product that dominates a run. */
final class ProductRate {
  private static final int SIZE = 2048;
  private static final int DEPTH = Microkernel.DEPTH;

  static final DeviceNeeds NEEDS = new DeviceNeeds((long) SIZE * SIZE, (long) SIZE * DEPTH, 1);

  private ProductRate() {}

  /** The best of a few, in operations per second. */
  static double of(Engine engine, Precision precision) {
    try (Workspace workspace = new Workspace(Long.MAX_VALUE)) {
      Tile a = workspace.tile(SIZE, DEPTH, precision);
      Tile c = workspace.tile(SIZE, SIZE, precision);
      engine.hold(c);
      long best = Long.MAX_VALUE;
      for (int i = 0; i < 5; i++) {
        long start = System.nanoTime();
        engine.subtractProduct(a, a.reshaped(DEPTH, SIZE), c);
        engine.fetch(c.view(0, 0, 1, 1));
        best = Math.min(best, System.nanoTime() - start);
      }
      return 2e9 * SIZE * SIZE * DEPTH / best;
    }
  }
}
