package dev.memdet.internal.run;

import dev.memdet.Backend;
import dev.memdet.Factorization;
import dev.memdet.Layout;
import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.Precision;
import dev.memdet.Schedule;
import dev.memdet.internal.blas.Solve;
import dev.memdet.internal.engine.CpuEngine;
import dev.memdet.internal.engine.Unblocked;
import dev.memdet.internal.factor.Attempt;
import dev.memdet.internal.factor.Outcome;
import dev.memdet.internal.factor.Pivots;
import dev.memdet.internal.factor.Probes;
import dev.memdet.internal.factor.ldl.DiagonalFactor;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Settings;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.input.Operand;
import dev.memdet.internal.input.Scaling;
import dev.memdet.internal.plan.ExecutionPlan;
import dev.memdet.internal.tile.Entries;
import dev.memdet.internal.tile.Magnitudes;
import dev.memdet.internal.tile.Tile;
import dev.memdet.internal.tile.Workspace;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.Optional;

/**
 * For matrices so small that the guards would cost more than the factorization. It factors at once,
 * and then bounds the condition number from three probes. A NaN or an infinity spoils that bound
 * too. Whatever is not plainly harmless is left to the guarded path, and to its errors and
 * warnings.
 */
final class SmallMatrixPath {
  private static final int LARGEST_ORDER = 256;

  /** About a millionth of what would draw a warning, so that no luck of the probes can hide one. */
  private static final double HARMLESS = 1e8;

  /** Storage this precise cannot limit the answer for a harmless matrix. */
  private static final double ROUNDEST_STORAGE = 1e-15;

  /** Squares of entries within this factor of 1 are far from overflow and underflow. */
  private static final double SAFE_RANGE = 1e100;

  /** So many lines at a time stay in the first-level cache. */
  private static final int LINES = 16;

  private static final double[][] PROBES = new double[3][LARGEST_ORDER];

  static {
    for (int p = 0; p < PROBES.length; p++) {
      for (int i = 0; i < LARGEST_ORDER; i++) {
        PROBES[p][i] = Probes.entry(p, i);
      }
    }
  }

  private final Meter meter;
  private final int order;
  private final Tile tile;
  private final Tile probe;
  private final boolean withoutBlas;

  private SmallMatrixPath(Tile tile, Workspace workspace, Meter meter) {
    this.meter = meter;
    this.tile = tile;
    order = tile.rows();
    probe =
        Tile.dense(workspace.bookkeeping((long) order * Double.BYTES), order, 1, Precision.FLOAT64);
    // Whoever names a library expects it to be used, or refused.
    withoutBlas = order <= Unblocked.LARGEST_ORDER && Settings.get("blas").isEmpty();
  }

  /** The outcome, if the matrix is small and plainly harmless. */
  static Optional<Outcome> attempt(
      MatrixSource matrix, Attempt attempt, Options options, Meter meter) {
    ExecutionPlan plan = attempt.plan();
    if (!suits(matrix, plan, options) || attempt.scaling().level() != Scaling.Level.NONE) {
      return Optional.empty();
    }
    meter.begin(plan.flops());
    try (Workspace workspace = new Workspace(plan.memoryBytes())) {
      long start = System.nanoTime();
      Operand operand = new Operand(matrix, attempt.jitter().addedTo(options), meter);
      SmallMatrixPath path = new SmallMatrixPath(load(operand, workspace), workspace, meter);
      meter.blockRead(0, start);
      meter.held(workspace.peak());
      if (!plan.problem().isSymmetric()) {
        return path.general();
      }
      return operand.isKnownSymmetric() || path.isSymmetric()
          ? path.symmetric(options.pivoting() && plan.factorization() == Factorization.LDL)
          : Optional.empty();
    }
  }

  private static boolean suits(MatrixSource matrix, ExecutionPlan plan, Options options) {
    return plan.order() > 0
        && plan.order() <= LARGEST_ORDER
        && plan.blocks() == 1
        && plan.schedule() == Schedule.DEFAULT
        && plan.backend() == Backend.CPU
        && options.precision() == Precision.FLOAT64
        && matrix.roundoff() <= ROUNDEST_STORAGE
        && (plan.problem().isSymmetric() || options.triangle().isEmpty());
  }

  private static Tile load(Operand operand, Workspace workspace) {
    int order = operand.order();
    Optional<MemorySegment> columns =
        operand.linesAreColumns() ? operand.readInPlace() : Optional.empty();
    if (columns.isPresent()) {
      return Tile.dense(workspace.copyOf(columns.get()), order, order, Precision.FLOAT64);
    }
    Tile tile = workspace.tile(order, order, Precision.FLOAT64);
    double[] buffer = new double[LINES * order];
    for (int first = 0; first < order; first += LINES) {
      Range lines = new Range(first, Math.min(order, first + LINES));
      operand.read(lines, Range.upTo(order), buffer);
      if (operand.linesAreColumns()) {
        Entries.store(buffer, Layout.COLUMN_MAJOR, tile.columns(lines));
      } else {
        Entries.store(buffer, Layout.ROW_MAJOR, tile.rows(lines));
      }
    }
    return tile;
  }

  /** ‖A⁻¹‖ is at most the trace of L⁻ᵀ·|Λ|⁻¹·L⁻¹, and rook pivoting keeps L's entries small. */
  private Optional<Outcome> symmetric(boolean mayPivot) {
    double[] diagonal = tile.diagonal();
    boolean promising = DiagonalFactor.mayBeDefinite(diagonal);
    if (promising ? cholesky() < order : !mayPivot) {
      return Optional.empty();
    }
    DiagonalFactor factor =
        promising
            ? DiagonalFactor.ofCholesky(tile)
            : DiagonalFactor.byLdl(new CpuEngine(meter), tile);
    Pivots pivots = new Pivots(order);
    factor.recordIn(pivots, 0);
    double largest = 0;
    double least = Double.POSITIVE_INFINITY;
    for (int i = 0; i < order; i++) {
      largest = Math.max(largest, Math.max(Math.abs(diagonal[i]), Math.abs(pivots.value(i))));
      least = Math.min(least, Math.abs(pivots.value(i)));
    }
    double inverse = 0;
    for (double[] entries : PROBES) {
      inverse += solved(factor.solve(), Arrays.copyOf(entries, order));
    }
    return promising
        ? ifHarmless(Factorization.CHOLESKY, pivots, largest, inverse)
        : ifHarmless(Factorization.LDL, pivots, largest, inverse / least);
  }

  /** U is L⁻¹·P·A, so the size of L⁻¹ stands for the growth. */
  private Optional<Outcome> general() {
    double norm = order * largestEntry();
    int[] swaps = withoutBlas ? Unblocked.lu(tile) : new CpuEngine(meter).lu(tile);
    meter.computed(withoutBlas ? 2.0 * order * order * order / 3 : 0);
    double[] diagonal = tile.diagonal();
    Pivots pivots = new Pivots(order);
    pivots.record(0, diagonal, diagonal, swaps);
    double growth = 0;
    double inverse = 0;
    for (double[] entries : PROBES) {
      double[] x = Arrays.copyOf(entries, order);
      growth += solved(Solve.UNIT_LOWER_LEFT, x) / order;
      inverse += solved(Solve.UPPER_LEFT, x);
    }
    return ifHarmless(Factorization.LU, pivots, norm, Math.sqrt(growth) * Math.sqrt(inverse));
  }

  private int cholesky() {
    meter.computed(withoutBlas ? (double) order * order * order / 3 : 0);
    return withoutBlas ? Unblocked.cholesky(tile) : new CpuEngine(meter).cholesky(tile);
  }

  private double largestEntry() {
    return withoutBlas
        ? Magnitudes.ofColumns(tile, Team.alone()).largest()
        : new CpuEngine(meter).largest(tile.reshaped(order * order, 1));
  }

  /** Solves in place, and returns this probe's share of the mean squared norm. */
  private double solved(Solve kind, double[] x) {
    if (withoutBlas) {
      Unblocked.solve(kind, tile, x);
    } else {
      Entries.store(x, Layout.COLUMN_MAJOR, probe);
      new CpuEngine(Meter.unobserved())
          .solve(kind, tile, kind.left ? probe : probe.reshaped(1, order));
      Entries.load(probe, Layout.COLUMN_MAJOR, x);
    }
    double squares = 0;
    for (double entry : x) {
      squares += entry * entry;
    }
    return squares / PROBES.length;
  }

  /** The bound grows as m² for the best of matrices. Past that, it may be bad scaling's doing. */
  private Optional<Outcome> ifHarmless(
      Factorization kind, Pivots pivots, double size, double inverse) {
    double limit =
        kind == Factorization.CHOLESKY ? HARMLESS : Math.min(HARMLESS, 1e4 * order * order);
    return size * inverse <= limit && size < SAFE_RANGE && size > 1 / SAFE_RANGE
        ? Optional.of(new Outcome(kind, pivots, size * inverse))
        : Optional.empty();
  }

  private boolean isSymmetric() {
    boolean equal = true;
    for (int j = 0; j < order && equal; j++) {
      for (int i = j + 1; i < order; i++) {
        equal &= tile.get(i, j) == tile.get(j, i);
      }
    }
    return equal;
  }
}
