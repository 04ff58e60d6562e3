package dev.memdet.internal.pseudo;

import dev.memdet.Factor;
import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.Precision;
import dev.memdet.PseudoLogDet;
import dev.memdet.Remedy;
import dev.memdet.Structure;
import dev.memdet.Triangle;
import dev.memdet.Warning;
import dev.memdet.internal.engine.ThreadedEngine;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.input.Loader;
import dev.memdet.internal.run.Planning;
import dev.memdet.internal.solve.StoredFactor;
import dev.memdet.internal.tile.Workspace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The product of a positive semidefinite matrix's eigenvalues above a threshold. With A = L·Lᵀ by
 * pivoted Cholesky, that is det Lᵀ·L, less any of its eigenvalues that are below the threshold.
 */
public record PseudoDeterminant(
    double logAbsDet, int rank, double threshold, List<Warning> warnings) implements PseudoLogDet {
  /** The least ratio between what is counted and what is not that makes the rank clear. */
  private static final double CLEAR_GAP = 100;

  public PseudoDeterminant {
    warnings = List.copyOf(warnings);
  }

  /** Above the eigenvalues that rounding gives to a singular matrix. */
  public static double defaultThreshold(MatrixSource matrix) {
    double m = matrix.order();
    return Math.min(
        0.01, Math.max(8 * m * Precision.FLOAT64.roundoff(), 2 * Math.sqrt(m) * matrix.roundoff()));
  }

  public static PseudoDeterminant of(MatrixSource matrix, Options options, double threshold) {
    requireSuitable(options, threshold);
    int m = matrix.order();
    if (m == 0) {
      return new PseudoDeterminant(0, 0, threshold, matrix.warnings());
    }
    long budget = Planning.room(matrix, options);
    if (budget < PivotedCholesky.bytesPerColumn(m)) {
      long needed = PivotedCholesky.bytesPerColumn(m) + matrix.residentBytes();
      throw Failures.resource(
              "A memory budget of %s is too small: order %d needs at least %s. Raise it (%s).",
              Failures.size(Planning.budget(options)), m, Failures.size(needed), Remedy.MAX_MEMORY)
          .needing(needed);
    }
    Meter meter = new Meter(options.progress(), options.cancellation());

    Reduction reduction =
        reduce(matrix, options, Math.min(threshold, defaultThreshold(matrix)), budget, meter);
    try (ColumnStore gram = reduction.gram()) {
      PseudoDeterminant result =
          gram.order() == 0
              ? new PseudoDeterminant(0, 0, threshold, matrix.warnings())
              : fromGram(reduction, matrix, options, threshold, budget);
      meter.finish();
      return result;
    }
  }

  /** Lᵀ·L, and the largest diagonal entry of A − L·Lᵀ. */
  private record Reduction(ColumnStore gram, double remainder) {}

  private static Reduction reduce(
      MatrixSource matrix, Options options, double floor, long budget, Meter meter) {
    int m = matrix.order();
    long room = (budget - PivotedCholesky.bytesPerColumn(m)) / 3;
    meter.begin(2.0 * m * m * m);
    try (ColumnStore columns = new ColumnStore(m, room, options);
        Workspace workspace = new Workspace(budget);
        Team team = Planning.team(options)) {
      Loader.requireSymmetric(matrix, options, team, meter);
      PivotedCholesky cholesky =
          new PivotedCholesky(
              columns,
              budget - 2 * columns.residentBytes(),
              workspace,
              ThreadedEngine.on(team, meter));
      double scale = cholesky.load(Loader.plain(matrix, options, team, meter));
      int rank = cholesky.factor(floor * scale);
      if (!(cholesky.remainder() <= 4 * m * defaultThreshold(matrix) * scale)) {
        throw Failures.numerical(
            "The matrix is not positive semidefinite, which a pseudo-determinant needs. For its"
                + " determinant, use %s.",
            Remedy.EXACT);
      }
      ColumnStore gram = new ColumnStore(rank, columns.residentBytes(), options);
      try {
        cholesky.writeGram(gram);
        return new Reduction(gram, cholesky.largestResidual());
      } catch (Throwable e) {
        gram.close();
        throw e;
      }
    }
  }

  private static PseudoDeterminant fromGram(
      Reduction reduction, MatrixSource matrix, Options options, double threshold, long budget) {
    ColumnStore gram = reduction.gram();
    Options plain =
        Options.defaults()
            .withTriangle(Triangle.LOWER)
            .withMaxMemory(budget)
            .withBackend(options.backend())
            .withCancellation(options.cancellation());
    plain = options.threads().isPresent() ? plain.withThreads(options.threads().get()) : plain;
    plain =
        options.scratchDirectory().isPresent()
            ? plain.withScratchDirectory(options.scratchDirectory().get())
            : plain;
    double limit =
        threshold * ExtremeEigenvalues.largest(gram, new Meter(_ -> {}, options.cancellation()));
    try (Factor factor = StoredFactor.temporary(gram, plain)) {
      double[] smallest = ExtremeEigenvalues.smallest(factor, limit, budget / 2);
      double[] dropped = Arrays.stream(smallest).filter(value -> value <= limit).toArray();
      double below = Arrays.stream(dropped).reduce(reduction.remainder(), Math::max);
      double above =
          dropped.length < smallest.length ? smallest[dropped.length] : Double.POSITIVE_INFINITY;
      int rank = gram.order() - dropped.length;
      List<Warning> warnings = new ArrayList<>(matrix.warnings());
      if (above < CLEAR_GAP * below || above < Math.sqrt(CLEAR_GAP) * limit) {
        warnings.add(
            Failures.warning(
                Warning.Kind.UNCLEAR_RANK,
                "There is no clear gap at the threshold of %.2g: the smallest eigenvalue that"
                    + " counts is %.2g. The rank of %d and the value depend on the threshold (%s).",
                limit,
                above,
                rank,
                Remedy.RANK_THRESHOLD));
      }
      return new PseudoDeterminant(
          factor.logDet().logAbsDet() - Arrays.stream(dropped).map(Math::log).sum(),
          rank,
          threshold,
          warnings);
    }
  }

  private static void requireSuitable(Options options, double threshold) {
    if (!(threshold > 0 && threshold < 1)) {
      throw Failures.input(
          "%s must be above 0 and below 1, not %s.", Remedy.RANK_THRESHOLD, threshold);
    }
    if (options.checkpoint().isPresent()
        || options.extension().isPresent()
        || options.autoJitter()
        || options.structure() == Structure.GENERAL) {
      throw Failures.input(
          "A pseudo-determinant is of a symmetric matrix, and keeps no factor. Leave out jitter,"
              + " %s, %s and %s.",
          Remedy.CHECKPOINT, Remedy.EXTENSION, Remedy.GENERAL);
    }
  }
}
