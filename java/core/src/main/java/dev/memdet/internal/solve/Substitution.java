package dev.memdet.internal.solve;

import dev.memdet.Layout;
import dev.memdet.Memdet;
import dev.memdet.Options;
import dev.memdet.internal.blas.Op;
import dev.memdet.internal.checkpoint.FactorStore;
import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.engine.ThreadedEngine;
import dev.memdet.internal.factor.DiagonalFactor;
import dev.memdet.internal.factor.LdlSolve;
import dev.memdet.internal.factor.LuSolve;
import dev.memdet.internal.factor.Pivots;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.plan.Buffers;
import dev.memdet.internal.plan.ExecutionPlan;
import dev.memdet.internal.plan.LowerLayout;
import dev.memdet.internal.plan.Slabs;
import dev.memdet.internal.plan.TileGrid;
import dev.memdet.internal.run.Planning;
import dev.memdet.internal.store.TileIo;
import dev.memdet.internal.tile.Entries;
import dev.memdet.internal.tile.Magnitudes;
import dev.memdet.internal.tile.Tile;
import dev.memdet.internal.tile.Workspace;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;

/** Takes right-hand sides through a kept factor, in batches that fit the budget. */
record Substitution(
    FactorStore keep,
    ExecutionPlan plan,
    int exponent,
    Pivots pivots,
    List<DiagonalFactor> factors,
    Options options) {
  private static final int INVERSE_BATCH = 512;

  private interface Batch {
    void run(Range some, Tile buffer, Engine engine, TileIo io);
  }

  double[][] solve(double[][] rightHandSides, Meter meter) {
    return solve(Optional.empty(), rightHandSides, meter);
  }

  double[][] solveTriangular(Op op, double[][] rightHandSides, Meter meter) {
    return solve(Optional.of(op), rightHandSides, meter);
  }

  private double[][] solve(Optional<Op> half, double[][] rightHandSides, Meter meter) {
    double[][] solutions = new double[rightHandSides.length][plan.order()];
    if (plan.order() > 0 && solutions.length > 0) {
      inBatches(
          solutions.length,
          1,
          solutions.length,
          meter,
          (some, buffer, engine, io) ->
              solveBatch(half, rightHandSides, solutions, some, buffer, engine, io));
    }
    return solutions;
  }

  /** See {@link StoredFactor#inverseMinors}. Narrow batches skip more of the triangle's zeros. */
  double[] inverseMinors(int size, Meter meter) {
    int m = plan.order();
    double[] minors = new double[m / size];
    LowerLayout layout = ((TileGrid) plan.tiling()).layout();
    meter.begin(plan.flops());
    inBatches(
        m,
        size,
        Math.max(Math.max(size, INVERSE_BATCH), m / 16),
        meter,
        (some, buffer, engine, io) -> {
          double[][][] blocks =
              new LdlSolve(engine, io, layout, factors)
                  .inverseBlocks(buffer.reshaped(some.size(), m), some.start(), size);
          for (int i = 0; i < blocks.length; i++) {
            minors[some.start() / size + i] = logAbsDet(blocks[i]) - exponent * Math.log(2) * size;
          }
        });
    return minors;
  }

  private static double logAbsDet(double[][] block) {
    if (block.length == 1) {
      return Math.log(Math.abs(block[0][0]));
    }
    boolean finite =
        Arrays.stream(block).flatMapToDouble(Arrays::stream).allMatch(Double::isFinite);
    return finite ? Memdet.logDet(block).logAbsDet() : Double.NaN;
  }

  /** Takes so many vectors in batches, each a multiple of {@code unit} and at most {@code most}. */
  private void inBatches(int count, int unit, int most, Meter meter, Batch work) {
    int m = plan.order();
    int size = options.precision().bytes();
    long entries = Planning.budget(options) / size;
    long block = plan.tiling().buffers().block();
    Buffers buffers = new Buffers(block, entries >= 2 * (block + (long) m * unit) ? 2 : 1, 0);
    int batch =
        (int) Math.min(Math.min(count, most), (entries - buffers.reads() * block) / m)
            / unit
            * unit;
    if (batch < 1) {
      throw Failures.resource(
          "A memory budget of %s is too small: solving with this factor needs %s. Raise it (--max-mem).",
          Failures.size(Planning.budget(options)), Failures.size((block + (long) m * unit) * size));
    }
    try (Workspace workspace = new Workspace(entries * size);
        Team team = new Team(options.threads());
        TileIo io =
            new TileIo(
                keep.directory().store(keep.tiles(), buffers, options, workspace),
                buffers,
                options.precision(),
                workspace,
                team,
                meter)) {
      Tile buffer = workspace.tile(m, batch, options.precision());
      for (int first = 0; first < count; first += batch) {
        work.run(
            new Range(first, Math.min(count, first + batch)),
            buffer,
            ThreadedEngine.on(team, meter),
            io);
      }
    }
  }

  /** Each vector is scaled to about 1 by a power of two, so that float32 can hold it. */
  private void solveBatch(
      Optional<Op> half,
      double[][] rightHandSides,
      double[][] solutions,
      Range some,
      Tile buffer,
      Engine engine,
      TileIo io) {
    boolean asRows = plan.problem().isSymmetric();
    Tile b = asRows ? buffer.reshaped(some.size(), plan.order()) : buffer.columns(0, some.size());
    IntFunction<Tile> vector = k -> asRows ? b.rows(k, k + 1) : b.columns(k, k + 1);
    int[] powers = new int[some.size()];
    for (int k = 0; k < some.size(); k++) {
      double[] given = rightHandSides[some.start() + k];
      int power = Math.getExponent(Magnitudes.norm(given));
      powers[k] = power;
      Entries.store(
          Arrays.stream(given).map(entry -> Math.scalb(entry, -power)).toArray(),
          Layout.COLUMN_MAJOR,
          vector.apply(k));
    }
    if (plan.tiling() instanceof TileGrid grid) {
      LdlSolve solve = new LdlSolve(engine, io, grid.layout(), factors);
      half.ifPresentOrElse(op -> solve.applyHalf(op, b), () -> solve.apply(b));
    } else {
      new LuSolve(engine, io, (Slabs) plan.tiling(), pivots).apply(b);
    }
    for (int k = 0; k < some.size(); k++) {
      int power = powers[k] - (half.isPresent() ? exponent / 2 : exponent);
      double[] solved = Entries.toArray(vector.apply(k));
      Arrays.setAll(solutions[some.start() + k], i -> Math.scalb(solved[i], power));
      if (!Arrays.stream(solutions[some.start() + k]).allMatch(Double::isFinite)) {
        throw Failures.numerical(
            "A solution overflowed. Add to the matrix's diagonal (--shift), or scale the right-hand side.");
      }
    }
  }
}
