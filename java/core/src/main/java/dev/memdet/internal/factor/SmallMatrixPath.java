package dev.memdet.internal.factor;

import dev.memdet.Backend;
import dev.memdet.Factorization;
import dev.memdet.Layout;
import dev.memdet.Precision;
import dev.memdet.Schedule;
import dev.memdet.internal.blas.Solve;
import dev.memdet.internal.engine.CpuEngine;
import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.engine.TinyEngine;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.input.Operand;
import dev.memdet.internal.plan.ExecutionPlan;
import dev.memdet.internal.tile.Entries;
import dev.memdet.internal.tile.Magnitudes;
import dev.memdet.internal.tile.Tile;
import dev.memdet.internal.tile.Workspace;
import java.lang.foreign.MemorySegment;
import java.util.Optional;

/**
 * For matrices so small that the guards would cost more than the factorization. It factors at once,
 * and then bounds the condition number from three probes. A NaN or an infinity spoils that bound
 * too. Whatever is not plainly harmless is left to the guarded path, and to its errors and
 * warnings.
 */
public final class SmallMatrixPath {
  private static final int LARGEST_ORDER = 256;

  /** About a millionth of what would draw a warning, so that no luck of the probes can hide one. */
  private static final double HARMLESS = 1e8;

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

  private final Engine engine;
  private final CpuEngine host = new CpuEngine(Meter.unobserved());
  private final int order;
  private final Tile tile;
  private final Tile probe;

  private SmallMatrixPath(Tile tile, Workspace workspace, Meter meter) {
    engine = new CpuEngine(meter);
    this.tile = tile;
    order = tile.rows();
    probe =
        Tile.dense(workspace.bookkeeping((long) order * Double.BYTES), order, 1, Precision.FLOAT64);
  }

  public static boolean suits(Operand operand, ExecutionPlan plan) {
    return plan.order() > TinyEngine.LARGEST_ORDER
        && plan.order() <= LARGEST_ORDER
        && plan.blocks() == 1
        && plan.schedule() == Schedule.DEFAULT
        && plan.backend() == Backend.CPU
        && plan.problem().precision() == Precision.FLOAT64
        && operand.source().elementType().roundoff() <= Precision.FLOAT64.roundoff()
        && (plan.problem().isSymmetric() || operand.triangle().isEmpty());
  }

  public static Optional<Outcome> attempt(
      Operand operand, ExecutionPlan plan, boolean pivoting, Meter meter) {
    meter.begin(plan.flops());
    try (Workspace workspace = new Workspace(plan.memoryBytes())) {
      long start = System.nanoTime();
      SmallMatrixPath shortcut = new SmallMatrixPath(load(operand, workspace), workspace, meter);
      meter.blockRead(0, start);
      meter.held(workspace.peak());
      if (!plan.problem().isSymmetric()) {
        return shortcut.general();
      }
      return operand.isKnownSymmetric() || shortcut.isSymmetric()
          ? shortcut.symmetric(pivoting && plan.factorization() == Factorization.LDL)
          : Optional.empty();
    }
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
    if (promising ? engine.cholesky(tile) < order : !mayPivot) {
      return Optional.empty();
    }
    DiagonalFactor factor =
        promising ? DiagonalFactor.ofCholesky(tile) : DiagonalFactor.byLdl(engine, tile);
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
      Entries.store(entries, Layout.COLUMN_MAJOR, probe);
      inverse += solved(factor.solve(), probe.reshaped(1, order));
    }
    return promising
        ? ifHarmless(Factorization.CHOLESKY, pivots, largest, inverse)
        : ifHarmless(Factorization.LDL, pivots, largest, inverse / least);
  }

  /** U is L⁻¹·P·A, so the size of L⁻¹ stands for the growth. */
  private Optional<Outcome> general() {
    double norm = order * host.largest(tile.reshaped(order * order, 1));
    int[] swaps = engine.lu(tile);
    double[] diagonal = tile.diagonal();
    Pivots pivots = new Pivots(order);
    pivots.record(0, diagonal, diagonal, swaps);
    double growth = 0;
    double inverse = 0;
    for (double[] entries : PROBES) {
      Entries.store(entries, Layout.COLUMN_MAJOR, probe);
      growth += solved(Solve.UNIT_LOWER_LEFT, probe) / order;
      inverse += solved(Solve.UPPER_LEFT, probe);
    }
    return ifHarmless(Factorization.LU, pivots, norm, Math.sqrt(growth) * Math.sqrt(inverse));
  }

  /** Solves in place, and returns this probe's share of the mean squared norm. */
  private double solved(Solve kind, Tile vector) {
    host.solve(kind, tile, vector);
    double squares = 0;
    for (double entry : Entries.toArray(probe)) {
      squares += entry * entry;
    }
    return squares / PROBES.length;
  }

  private static Optional<Outcome> ifHarmless(
      Factorization kind, Pivots pivots, double size, double inverse) {
    Magnitudes unneeded = new Magnitudes(0);
    return size * inverse <= HARMLESS && size < SAFE_RANGE && size > 1 / SAFE_RANGE
        ? Optional.of(new Outcome(kind, pivots, size * inverse, false, unneeded, unneeded))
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
