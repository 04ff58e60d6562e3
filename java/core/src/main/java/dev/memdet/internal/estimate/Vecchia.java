package dev.memdet.internal.estimate;

import dev.memdet.ElementType;
import dev.memdet.Layout;
import dev.memdet.Matrices;
import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.Precision;
import dev.memdet.Remedy;
import dev.memdet.Warning;
import dev.memdet.estimate.Estimate;
import dev.memdet.internal.engine.CpuEngine;
import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.input.Loader;
import dev.memdet.internal.run.Planning;
import dev.memdet.internal.tile.Entries;
import dev.memdet.internal.tile.Tile;
import dev.memdet.internal.tile.Workspace;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/**
 * Vecchia's approximation: the sum over points of ln det of each one's covariance, given a few of
 * its predecessors. Conditioning on fewer points can only leave more variance, so it is an upper
 * bound.
 */
public final class Vecchia {
  /**
   * Rows of points that look for their neighbours together, and the columns that they read at a
   * time.
   */
  private static final int STRIP = 256;

  private static final int REACH = 1024;

  private final SymmetricEntries entries;
  private final int outputs;
  private final int neighbours;
  private final int points;
  private final Engine engine = new CpuEngine(Meter.unobserved());

  /** The Frobenius norm of each point's own block. */
  private final double[] sizes;

  private final AtomicBoolean indefinite = new AtomicBoolean();

  private Vecchia(SymmetricEntries entries, int outputs, int neighbours) {
    this.entries = entries;
    this.outputs = outputs;
    points = entries.source().order() / outputs;
    this.neighbours = neighbours;
    sizes = new double[points];
    double[] block = new double[outputs * outputs];
    for (int point = 0; point < points && neighbours > 0; point++) {
      entries.read(rowsOf(point, point + 1), rowsOf(point, point + 1), block);
      sizes[point] = Arrays.stream(block).reduce(Double.MIN_NORMAL, Math::hypot);
    }
  }

  public static Estimate estimate(MatrixSource matrix, int outputs, int wanted, Options options) {
    int points = Limits.points(matrix.order(), outputs);
    int neighbours = Math.min(wanted, Math.max(0, points - 1));
    Meter meter = new Meter(options.progress(), options.cancellation());
    long order = (neighbours + 1L) * outputs;
    long each = order * order * Double.BYTES;
    long budget = Planning.room(matrix, options);
    if (each > budget) {
      throw Failures.resource(
          "A memory budget of %s is too small: %d neighbours need %s. Raise it (%s), or lower %s.",
          Failures.size(budget),
          neighbours,
          Failures.size(each),
          Remedy.MAX_MEMORY,
          Remedy.NEIGHBOURS);
    }
    try (Workspace workspace = new Workspace(budget);
        Team team = new Team(options.threads())) {
      int members = (int) Math.min(team.size(), budget / each);
      List<Tile> tiles =
          Stream.generate(() -> workspace.tile((int) order, (int) order, Precision.FLOAT64))
              .limit(members)
              .toList();
      SymmetricEntries entries = new SymmetricEntries(matrix, options, meter, neighbours > 0);
      // Gathering scattered blocks is slow from anything but memory or a formula.
      boolean gathersFast = matrix.isSymmetric() && !matrix.prefersSquares();
      if (neighbours > 0
          && !gathersFast
          && (double) matrix.order() * matrix.order() * Double.BYTES <= budget - members * each) {
        entries =
            new SymmetricEntries(
                inMemory(matrix, options, workspace, team, meter),
                Options.defaults(),
                meter,
                false);
      }
      return new Vecchia(entries, outputs, neighbours)
          .sum(team, entries.source().isThreadSafe() ? tiles : tiles.subList(0, 1), meter);
    }
  }

  private static MatrixSource inMemory(
      MatrixSource matrix, Options options, Workspace workspace, Team team, Meter meter) {
    int m = matrix.order();
    Tile whole = workspace.tile(m, m, Precision.FLOAT64);
    Loader.plain(matrix, options.withPrecision(Precision.FLOAT64), team, meter)
        .load(Range.upTo(m), Range.upTo(m), whole);
    return Matrices.of(
        whole.memory().asSlice(0, whole.bytes()), m, Layout.COLUMN_MAJOR, ElementType.FLOAT64);
  }

  private Estimate sum(Team team, List<Tile> tiles, Meter meter) {
    int strip = Math.max(1, STRIP / outputs);
    double[] sums = new double[Math.ceilDiv(points, strip)];
    double flops = points * Math.pow((neighbours + 1.0) * outputs, 3) / 3;
    AtomicInteger finished = new AtomicInteger();
    meter.begin(sums.length);
    team.forEach(
        sums.length,
        tiles.size(),
        (index, member) -> {
          Range some = new Range(index * strip, Math.min(points, (index + 1) * strip));
          List<Neighbours> chosen = choose(some);
          for (int point = some.start(); point < some.end(); point++) {
            sums[index] +=
                conditional(chosen.get(point - some.start()).followedBy(point), tiles.get(member));
          }
          finished.incrementAndGet();
          if (member == 0) {
            meter.computed(finished.getAndSet(0));
          }
        });
    meter.finish();
    List<Warning> warnings =
        indefinite.get()
            ? List.of(
                Failures.warning(
                    Warning.Kind.ASSUMPTION_FAILS,
                    "The matrix is not positive definite, so the estimate is no upper bound. Add to"
                        + " the diagonal (%s).",
                    Remedy.SHIFT))
            : List.of();
    return new Approximate(
        Arrays.stream(sums).sum(),
        Optional.empty(),
        warnings,
        flops + (neighbours > 0 ? Math.pow((double) points * outputs, 2) : 0));
  }

  /** Strength is the squared Frobenius norm of a block, over the norms of the two points' own. */
  private List<Neighbours> choose(Range some) {
    List<Neighbours> chosen =
        Stream.generate(() -> new Neighbours(neighbours)).limit(some.size()).toList();
    int reach = Math.max(1, REACH / outputs);
    double[] block = new double[neighbours == 0 ? 0 : reach * some.size() * outputs * outputs];
    double[] strengths = new double[reach];
    for (int first = 0; first < some.end() - 1 && neighbours > 0; first += reach) {
      int count = Math.min(reach, some.end() - first);
      entries.read(rowsOf(first, first + count), rowsOf(some.start(), some.end()), block);
      for (int point = some.start(); point < some.end(); point++) {
        Arrays.fill(strengths, 0);
        for (int a = 0; a < outputs; a++) {
          addSquares(
              block,
              ((point - some.start()) * outputs + a) * count * outputs,
              count,
              1 / sizes[point],
              strengths);
        }
        for (int other = first; other < Math.min(point, first + count); other++) {
          chosen.get(point - some.start()).offer(other, strengths[other - first] / sizes[other]);
        }
      }
    }
    return chosen;
  }

  private void addSquares(double[] column, int first, int count, double scale, double[] sums) {
    for (int other = 0; other < count; other++) {
      double sum = 0;
      for (int i = first + other * outputs; i < first + (other + 1) * outputs; i++) {
        sum += column[i] * scale * column[i];
      }
      sums[other] += sum;
    }
  }

  /**
   * ln det of the last point's covariance given the others: the last pivots of their joint matrix.
   */
  private double conditional(int[] joint, Tile buffer) {
    int order = joint.length * outputs;
    Tile tile = gather(joint, buffer.reshaped(order, order));
    if (engine.cholesky(tile) == order) {
      return 2 * Arrays.stream(tile.diagonal(), order - outputs, order).map(Math::log).sum();
    }
    indefinite.set(true);
    double given =
        order == outputs
            ? 0
            : logAbsDet(
                gather(
                    Arrays.copyOf(joint, joint.length - 1),
                    buffer.reshaped(order - outputs, order - outputs)));
    if (Double.isInfinite(given)) {
      throw Failures.numerical(
          "The neighbours of point %d are linearly dependent. Add to the diagonal (%s).",
          joint[joint.length - 1], Remedy.SHIFT);
    }
    return logAbsDet(gather(joint, tile)) - given;
  }

  private double logAbsDet(Tile lower) {
    Entries.mirrorLower(lower);
    engine.lu(lower);
    return Arrays.stream(lower.diagonal()).map(pivot -> Math.log(Math.abs(pivot))).sum();
  }

  private Tile gather(int[] joint, Tile tile) {
    double[] block = new double[outputs * outputs];
    for (int j = 0; j < joint.length; j++) {
      for (int i = j; i < joint.length; i++) {
        entries.read(rowsOf(joint[i], joint[i] + 1), rowsOf(joint[j], joint[j] + 1), block);
        Entries.store(block, Layout.COLUMN_MAJOR, tile.view(rowsOf(i, i + 1), rowsOf(j, j + 1)));
      }
    }
    return tile;
  }

  private Range rowsOf(int firstPoint, int endPoint) {
    return new Range(firstPoint * outputs, endPoint * outputs);
  }
}
