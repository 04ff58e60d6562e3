package dev.memdet.internal.engine;

import dev.memdet.Precision;
import dev.memdet.internal.blas.BlasLibrary;
import dev.memdet.internal.blas.Op;
import dev.memdet.internal.blas.Solve;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.tile.Tile;
import java.util.Arrays;
import java.util.Optional;

/**
 * The CPU engine on a team, each member of which makes single-threaded calls on a part of the
 * result. OpenBLAS's own threads work in lockstep, so whatever holds up one of them, such as the
 * writing of a tile, holds up all. The parts depend on the team's size alone, so results are
 * reproducible.
 */
public final class ThreadedEngine extends CpuEngine {
  /** Sharing less work than this costs more than it saves. */
  private static final double SMALL_FLOPS = 4e6;

  private static final double SMALL_ENTRIES = 2e4;

  /**
   * With fewer rows in the result, a packed right operand is used too little to be worth sharing.
   */
  private static final int FEWEST_PACKED_ROWS = 64;

  /** A larger one is halved first, which leaves its corner to the team's own products. */
  private static final int LARGEST_SHARED_TRIANGLE = 768;

  private final Team team;
  private final Meter meter;

  private final Engine single = new CpuEngine(Meter.unobserved());

  /** The engine for this team on the library that is loaded. */
  public static Engine on(Team team, Meter meter) {
    return BlasLibrary.suits(team) ? new ThreadedEngine(team, meter) : new CpuEngine(meter);
  }

  private ThreadedEngine(Team team, Meter meter) {
    super(meter);
    this.team = team;
    this.meter = meter;
  }

  @Override
  public void gemm(double alpha, Tile a, Op opA, Tile b, Op opB, Tile c) {
    if (isSmall(2.0 * c.rows() * c.columns() * opA.columns(a))) {
      super.gemm(alpha, a, opA, b, opB, c);
    } else {
      requireProduct(a, opA, b, opB, c);
      products(c).gemm(alpha, a, opA, b, opB, c);
    }
  }

  @Override
  public void syrk(double alpha, Tile a, Tile c) {
    if (isSmall((double) c.rows() * c.rows() * a.columns())) {
      super.syrk(alpha, a, c);
    } else {
      requireProduct(a, Op.PLAIN, a, Op.TRANSPOSED, c);
      products(c).syrk(alpha, a, c);
    }
  }

  @Override
  public void subtractSigned(SignedPanel a, SignedPanel b, Tile c) {
    requireProduct(a.tile(), Op.PLAIN, b.tile(), Op.TRANSPOSED, c);
    joining(a, c)
        .ifPresentOrElse(
            products -> products.gemm(-1, new LeftOperand(a), b.tile(), Op.TRANSPOSED, c),
            () -> super.subtractSigned(a, b, c));
  }

  @Override
  public void subtractSignedGram(SignedPanel a, Tile c) {
    requireProduct(a.tile(), Op.PLAIN, a.tile(), Op.TRANSPOSED, c);
    joining(a, c)
        .ifPresentOrElse(
            products -> products.lowerAdd(-1, new LeftOperand(a), a.tile(), c),
            () -> super.subtractSignedGram(a, c));
  }

  @Override
  public void solve(Solve kind, Tile triangle, Tile b) {
    int others = kind.left ? b.columns() : b.rows();
    double flops = (double) triangle.rows() * triangle.rows() * others;
    // These calls are slow for their flops, so they are worth sharing sooner.
    if (isSmall(8 * flops) || triangle.rows() > LARGEST_SHARED_TRIANGLE || others < 64) {
      super.solve(kind, triangle, b);
    } else if (b.precision() == Precision.FLOAT32
        && BlasLibrary.get().microkernel(Precision.FLOAT32).isPresent()
        && PackedSolves.handles(kind, b)) {
      solvePacked(kind, triangle, b);
    } else {
      int parts = Math.clamp(others / 400, Math.min(team.size(), others / 32), 4 * team.size());
      team.split(
          others,
          parts,
          some -> single.solve(kind, triangle, kind.left ? b.columns(some) : b.rows(some)));
      meter.computed(flops);
    }
  }

  /** Cuts off the columns that would be left over, and solves for them apart. */
  private void solvePacked(Solve kind, Tile triangle, Tile b) {
    int whole = b.columns() - b.columns() % PackedSolves.COLUMNS;
    if (whole == b.columns()) {
      PackedSolves.solve(kind, triangle, b, team);
      meter.computed((double) triangle.rows() * b.rows() * b.columns());
    } else if (kind.left) {
      solve(kind, triangle, b.columns(0, whole));
      solve(kind, triangle, b.columns(whole, b.columns()));
    } else {
      solveInTwo(kind, triangle, b, whole);
    }
  }

  @Override
  void subtractLower(Tile a, Tile b, Tile c) {
    packed(c.precision())
        .ifPresentOrElse(
            products -> products.lowerAdd(-1, new LeftOperand(a, Op.PLAIN), b, c),
            () -> super.subtractLower(a, b, c));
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
        Math.min(a.rows() / 512, team.size()),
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

  private Products products(Tile result) {
    Optional<PackedProducts> packed = packed(result.precision());
    return packed.isPresent() && result.rows() >= FEWEST_PACKED_ROWS
        ? packed.get()
        : new SplitProducts(team, meter);
  }

  /** Those that take both signs in one product, if that passes over the result fewer times. */
  private Optional<PackedProducts> joining(SignedPanel a, Tile result) {
    int depth = a.tile().columns();
    return !isSmall((double) result.rows() * result.columns() * depth)
            && products(result) instanceof PackedProducts packed
            && packed.passes(depth)
                < packed.passes(a.positives()) + packed.passes(depth - a.positives())
        ? Optional.of(packed)
        : Optional.empty();
  }

  private Optional<PackedProducts> packed(Precision precision) {
    return BlasLibrary.get()
        .microkernel(precision)
        .map(kernel -> new PackedProducts(kernel, precision, team, meter));
  }

  private boolean isSmall(double flops) {
    return flops < SMALL_FLOPS;
  }

  private int shares(double entries) {
    return (int) Math.min(entries / SMALL_ENTRIES, 4 * team.size());
  }
}
