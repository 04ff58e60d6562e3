package dev.memdet.internal.engine;

import dev.memdet.internal.host.Meter;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.tile.Tile;
import dev.memdet.internal.tile.Workspace;
import java.util.ArrayList;
import java.util.List;

/**
 * The LDL of a tile, a panel at a time, with the updates left to an engine's products. LAPACK takes
 * the last few columns, which in a small tile are all.
 */
final class BlockedLdl {
  /** Up to this order LAPACK is as fast, and needs no warming up. */
  static final int LEAF = 512;

  /** Wider panels lose in the search for pivots what they gain in the products. */
  private static final int WIDTH = 64;

  private final CpuEngine engine;
  private final Meter meter;
  private final Tile a;
  private final double[] subdiagonal;
  private final int[] swaps;
  private final int order;

  BlockedLdl(CpuEngine engine, Meter meter, Tile a, double[] subdiagonal) {
    this.engine = engine;
    this.meter = meter;
    this.a = a;
    this.subdiagonal = subdiagonal;
    order = a.rows();
    swaps = new int[order];
  }

  /** See {@link Engine#ldl}. */
  int[] factor() {
    List<Range> panels = new ArrayList<>();
    int start = 0;
    if (order > LEAF) {
      try (Workspace workspace = new Workspace(Long.MAX_VALUE)) {
        Tile room = workspace.tile(order, WIDTH + 1, a.precision());
        for (; order - start > LEAF; start = panels.getLast().end()) {
          panels.add(panel(start, room));
        }
      }
    }
    finish(start);
    // Made at the end, the later swaps pass through each column once.
    for (Range panel : panels) {
      int[] later = new int[order - panel.end()];
      for (int i = 0; i < later.length; i++) {
        later[i] = swaps[panel.end() + i] - panel.end();
      }
      engine.swapRows(a.view(new Range(panel.end(), order), panel), later);
    }
    return swaps;
  }

  /** Factors some columns, and updates all that follow: A₂₂ −= L₂₁·(L₂₁·D₁)ᵀ. */
  private Range panel(int start, Tile room) {
    Tile rest = from(start);
    // Panels end at multiples of the width where they can, so that columns start on cache lines.
    Tile w = room.view(0, 0, rest.rows(), WIDTH - start % WIDTH + 1);
    LdlPanel panel = new LdlPanel(rest, w);
    Range own = Range.upTo(record(start, panel.swaps(), panel.subdiagonal()));
    Range later = new Range(own.end(), rest.rows());
    meter.computed((later.size() + own.size() / 3.0) * own.size() * own.size());
    engine.subtractLower(rest.view(later, own), w.view(later, own), rest.view(later, later));
    return new Range(start, start + own.size());
  }

  private void finish(int start) {
    double[] last = new double[order - start];
    record(start, engine.blas.sytrf(from(start), last), last);
    meter.computed(Math.pow(last.length, 3) / 3);
  }

  /** Returns how many columns it took in. */
  private int record(int start, int[] ownSwaps, double[] ownSubdiagonal) {
    for (int i = 0; i < ownSwaps.length; i++) {
      swaps[start + i] = start + ownSwaps[i];
      subdiagonal[start + i] = ownSubdiagonal[i];
    }
    return ownSwaps.length;
  }

  private Tile from(int start) {
    return a.view(start, start, order - start, order - start);
  }
}
