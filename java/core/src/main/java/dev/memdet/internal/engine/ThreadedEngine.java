package dev.memdet.internal.engine;

import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.tile.Range;
import dev.memdet.internal.tile.Tile;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;

/**
 * The CPU engine on a team, each member of which makes single-threaded BLAS calls on a part of the
 * result. OpenBLAS's own threads work in lockstep, so whatever holds up one of them, such as the
 * writing of a tile, holds up all. The parts depend on the team's size alone, so results are
 * reproducible.
 */
public final class ThreadedEngine extends CpuEngine {
  /** Sharing less work than this costs more than it saves. */
  private static final double SMALL_FLOPS = 4e6;

  private static final double SMALL_ENTRIES = 2e4;

  /**
   * Each part packs its operands anew, so most of the work goes into a few large parts. The rest is
   * cut small, for whoever finishes first.
   */
  private static final double BULK = 0.85;

  private static final int SMALL_PARTS_EACH = 3;

  /** Packing an entry of the right operand costs about three times one of the left. */
  private static final int RIGHT_COST = 3;

  private static final int LARGEST_SHARED_TRIANGLE = 1024;

  private record Part(Range rows, Range columns) {}

  private final Team team;
  private final Meter meter;
  private final Engine single = new CpuEngine(Meter.unobserved());

  /** The engine for this team on the library that is loaded. */
  public static Engine on(Team team, Meter meter) {
    return team.size() > 1 && BlasLibrary.get().obeysThreadCount()
        ? new ThreadedEngine(team, meter)
        : new CpuEngine(meter);
  }

  private ThreadedEngine(Team team, Meter meter) {
    super(meter);
    this.team = team;
    this.meter = meter;
  }

  @Override
  public void multiplyAdd(double alpha, Tile a, Op opA, Tile b, Op opB, Tile c) {
    int depth = opA.columns(a);
    if (isSmall(2.0 * c.rows() * c.columns() * depth)) {
      super.multiplyAdd(alpha, a, opA, b, opB, c);
      return;
    }
    List<Part> parts = rectangle(c.rows(), c.columns(), widest(c));
    inSteps(
        depth,
        2.0 * c.rows() * c.columns(),
        parts,
        (part, inner) ->
            single.multiplyAdd(
                alpha,
                opA.view(a, part.rows(), inner),
                opA,
                opB.view(b, inner, part.columns()),
                opB,
                c.view(part.rows(), part.columns())));
  }

  @Override
  public void gramAdd(double alpha, Tile a, Tile c) {
    double area = (double) c.rows() * c.rows();
    if (isSmall(area * a.columns())) {
      super.gramAdd(alpha, a, c);
      return;
    }
    inSteps(
        a.columns(),
        area,
        triangle(c.rows(), widest(c)),
        (part, inner) -> {
          Tile own = a.view(part.columns(), inner);

          single.gramAdd(alpha, own, c.view(part.columns(), part.columns()));
          single.multiplyAdd(
              alpha,
              a.view(part.rows(), inner),
              Op.PLAIN,
              own,
              Op.TRANSPOSED,
              c.view(part.rows(), part.columns()));
        });
  }

  @Override
  public void solve(Solve kind, Tile triangle, Tile b) {
    int others = kind.left ? b.columns() : b.rows();
    double flops = (double) triangle.rows() * triangle.rows() * others;
    // These calls are slow for their flops, so they are worth sharing sooner.
    if (isSmall(8 * flops) || triangle.rows() > LARGEST_SHARED_TRIANGLE || others < 64) {
      super.solve(kind, triangle, b);
      return;
    }
    int parts = Math.clamp(others / 400, Math.min(team.size(), others / 32), 4 * team.size());
    team.split(
        others,
        parts,
        some -> single.solve(kind, triangle, kind.left ? b.columns(some) : b.rows(some)));
    meter.computed(flops);
  }

  /** Only LAPACK's own threads can share this one. */
  @Override
  public int[] ldl(Tile a, double[] subdiagonal) {
    return ldl(a, subdiagonal, a.rows() > LARGEST_SHARED_TRIANGLE / 2 ? team.size() : 1);
  }

  @Override
  public void swapRows(Tile a, int[] swaps) {
    team.split(
        a.columns(),
        shares((double) a.columns() * swaps.length * 4),
        some -> single.swapRows(a.columns(some), swaps));
  }

  @Override
  public void swapColumns(Tile a, int[] swaps) {
    team.split(
        a.rows(),
        Math.min(a.rows() / 1024, team.size()),
        some -> single.swapColumns(a.rows(some), swaps));
  }

  @Override
  public void scaleColumns(Tile a, double[] factors) {
    team.split(
        a.columns(),
        shares((double) a.rows() * a.columns()),
        some ->
            single.scaleColumns(
                a.columns(some), Arrays.copyOfRange(factors, some.start(), some.end())));
  }

  private void inSteps(
      int depth, double flopsPerStep, List<Part> parts, BiConsumer<Part, Range> update) {
    for (int k = 0; k < depth; k += DEEPEST) {
      Range inner = new Range(k, Math.min(depth, k + DEEPEST));
      team.forEach(
          parts.size(),
          (index, member) -> {
            if (member == 0) {
              meter.checkCancelled();
            }
            update.accept(parts.get(index), inner);
          });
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
      grid(
          parts,
          Range.upTo(m),
          1,
          Range.upTo(n),
          Math.max(4 * team.size(), Math.ceilDiv(n, widest)));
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
    return Math.max(256, WIDEST / team.size()) * Double.BYTES / c.precision().bytes();
  }

  private boolean isSmall(double flops) {
    return flops < SMALL_FLOPS;
  }

  private int shares(double entries) {
    return (int) Math.min(entries / SMALL_ENTRIES, 4 * team.size());
  }
}
