package dev.memdet.internal.engine;

import dev.memdet.internal.blas.Op;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.tile.Tile;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;

/**
 * Products through BLAS's public interface. Each member makes single-threaded calls on parts of the
 * result.
 */
final class SplitProducts implements Products {
  /**
   * Each part packs its operands anew, so most of the work goes into a few large parts. The rest is
   * cut small, for whoever finishes first.
   */
  private static final double BULK = 0.85;

  private static final int SMALL_PARTS_EACH = 3;

  /** Packing an entry of the right operand costs about three times one of the left. */
  private static final int RIGHT_COST = 3;

  private final Team team;
  private final Meter meter;
  private final Engine single = new CpuEngine(Meter.unobserved());

  SplitProducts(Team team, Meter meter) {
    this.team = team;
    this.meter = meter;
  }

  @Override
  public void gemm(double alpha, Tile a, Op opA, Tile b, Op opB, Tile c) {
    List<Part> parts = rectangle(c.rows(), c.columns(), widest(c));
    inSteps(
        opA.columns(a),
        2.0 * c.rows() * c.columns(),
        parts,
        (part, inner) ->
            single.gemm(
                alpha,
                opA.view(a, part.rows(), inner),
                opA,
                opB.view(b, inner, part.columns()),
                opB,
                c.view(part.rows(), part.columns())));
  }

  @Override
  public void syrk(double alpha, Tile a, Tile c) {
    inSteps(
        a.columns(),
        (double) c.rows() * c.rows(),
        triangle(c.rows(), widest(c)),
        (part, inner) -> {
          Tile own = a.view(part.columns(), inner);
          single.syrk(alpha, own, c.view(part.columns(), part.columns()));
          single.gemm(
              alpha,
              a.view(part.rows(), inner),
              Op.PLAIN,
              own,
              Op.TRANSPOSED,
              c.view(part.rows(), part.columns()));
        });
  }

  private void inSteps(
      int depth, double flopsPerStep, List<Part> parts, BiConsumer<Part, Range> update) {
    for (int k = 0; k < depth; k += CpuEngine.DEEPEST) {
      Range inner = new Range(k, Math.min(depth, k + CpuEngine.DEEPEST));
      team.forEach(
          parts.size(), meter.cancellable((index, _) -> update.accept(parts.get(index), inner)));
      meter.computed(flopsPerStep * inner.size());
    }
  }

  /** The bulk is cut along the side that repacks less, and the rest is cut across it. */
  private List<Part> rectangle(int m, int n, int widest) {
    int small = SMALL_PARTS_EACH * team.size();
    List<Part> parts = new ArrayList<>();
    if (m > 8 * n && n <= widest) {
      grid(parts, Range.upTo(m), 4 * team.size(), Range.upTo(n), 1);
    } else if (n > 8 * m) {
      // Few rows cost little to pack again, and narrow parts stay in the cache. OpenBLAS may not
      // pack the narrowest at all.
      int width = Math.clamp((long) m * m, 64, widest);
      grid(
          parts,
          Range.upTo(m),
          1,
          Range.upTo(n),
          Math.max(4 * team.size(), Math.ceilDiv(n, width)));
    } else {
      int bulk = (int) (BULK * n);
      int down =
          Math.clamp(
              Math.round(Math.sqrt((double) team.size() * m / (RIGHT_COST * n))), 1, team.size());
      while (team.size() % down != 0) {
        down--;
      }
      int across = team.size() / down;
      grid(
          parts,
          Range.upTo(m),
          down,
          Range.upTo(bulk),
          across * Math.ceilDiv(bulk, across * widest));
      grid(parts, Range.upTo(m), small, new Range(bulk, n), Math.ceilDiv(n - bulk, widest));
    }
    return parts;
  }

  /** Strips of columns with equal areas. A part's rows are those below its own diagonal block. */
  private List<Part> triangle(int n, int widest) {
    int large = team.size() * Math.ceilDiv(n, 2 * team.size() * widest);
    int small = 2 * team.size();
    List<Part> parts = new ArrayList<>();
    int start = 0;
    for (int i = 1; i <= large + small; i++) {
      double area = i <= large ? BULK * i / large : BULK + (1 - BULK) * (i - large) / small;
      int end = i == large + small ? n : (int) (n * (1 - Math.sqrt(1 - area)));
      while (start < end) {
        int stop = Math.min(end, start + widest);
        parts.add(new Part(new Range(stop, n), new Range(start, stop)));
        start = stop;
      }
    }
    return parts;
  }

  private static void grid(List<Part> parts, Range rows, int down, Range columns, int across) {
    for (int j = 0; j < across; j++) {
      for (int i = 0; i < down; i++) {
        parts.add(new Part(rows.part(i, down), columns.part(j, across)));
      }
    }
  }

  /** The widest part. OpenBLAS's packing buffer grows with its bytes, on each thread. */
  private int widest(Tile c) {
    return Math.max(256, CpuEngine.WIDEST / team.size()) * Double.BYTES / c.precision().bytes();
  }
}
