package dev.memdet.internal.solve;

import dev.memdet.Layout;
import dev.memdet.MemdetException;
import dev.memdet.Options;
import dev.memdet.Remedy;
import dev.memdet.internal.checkpoint.FactorStore;
import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.engine.ThreadedEngine;
import dev.memdet.internal.factor.Pivots;
import dev.memdet.internal.factor.ldl.DiagonalFactor;
import dev.memdet.internal.factor.ldl.LdlSolve;
import dev.memdet.internal.factor.lu.LuSolve;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.input.Scaling;
import dev.memdet.internal.plan.Buffers;
import dev.memdet.internal.plan.ExecutionPlan;
import dev.memdet.internal.plan.Slabs;
import dev.memdet.internal.plan.TileGrid;
import dev.memdet.internal.run.Planning;
import dev.memdet.internal.store.TileIo;
import dev.memdet.internal.tile.Entries;
import dev.memdet.internal.tile.Tile;
import dev.memdet.internal.tile.Workspace;
import java.util.List;
import java.util.function.Consumer;

/** Takes vectors through a kept factor, in batches that fit the budget. */
final class Substitution {
  /** Gives or takes vector k, in an array that is used again for the next. */
  interface Transfer {
    void transfer(int k, double[] vector);
  }

  /** What the work on one batch has. The buffer has room for the batch's vectors. */
  record Batch(Range some, Tile buffer, Engine engine, TileIo io, Team team) {}

  private final FactorStore store;
  private final ExecutionPlan plan;
  private final Scaling scaling;
  private final Pivots pivots;
  private final List<DiagonalFactor> factors;
  private final Options options;
  private final long budget;

  Substitution(FactorStore store, Pivots pivots, Options options) {
    this.store = store;
    this.pivots = pivots;
    plan = store.attempt().plan();
    scaling = store.attempt().scaling();
    this.options = options.withPrecision(plan.problem().precision());
    budget = plan.keptInMemory() ? plan.budgetBytes() : Planning.budget(options);
    factors = isSymmetric() && order() > 0 ? LdlSolve.factors(grid(), store::state) : List.of();
  }

  int order() {
    return plan.order();
  }

  boolean isSymmetric() {
    return plan.problem().isSymmetric();
  }

  boolean isCholesky() {
    return isSymmetric() && factors.stream().allMatch(DiagonalFactor::isDefinite);
  }

  Scaling scaling() {
    return scaling;
  }

  LdlSolve ldl(Batch batch) {
    return new LdlSolve(batch.engine(), batch.io(), grid().layout(), factors);
  }

  LuSolve lu(Batch batch) {
    return new LuSolve(batch.engine(), batch.io(), (Slabs) plan.tiling(), pivots);
  }

  void apply(Operation operation, int count, Transfer from, Transfer into, Meter meter) {
    int copies = operation == Operation.MULTIPLY_LOWER ? 2 : 1;
    inBatches(
        copies * count,
        copies,
        copies * count,
        meter,
        batch -> {
          Range some = new Range(batch.some().start() / copies, batch.some().end() / copies);
          boolean asRows = isSymmetric() || operation == Operation.SOLVE_TRANSPOSED;
          Tile b =
              asRows
                  ? batch.buffer().reshaped(some.size(), order())
                  : batch.buffer().columns(0, some.size());
          double[] vector = new double[order()];
          int[] powers = new int[some.size()];
          for (int k = 0; k < some.size(); k++) {
            from.transfer(some.start() + k, vector);
            powers[k] = normalize(operation, vector);
            store(vector, b, k, asRows);
          }
          Tile x = apply(operation, batch, b);
          for (int k = 0; k < some.size(); k++) {
            Entries.load(
                asRows ? x.rows(k, k + 1) : x.columns(k, k + 1),
                asRows ? Layout.ROW_MAJOR : Layout.COLUMN_MAJOR,
                vector);
            restore(operation, vector, powers[k]);
            into.transfer(some.start() + k, vector);
          }
        });
  }

  private static void store(double[] vector, Tile b, int k, boolean asRows) {
    Entries.store(
        vector,
        asRows ? Layout.ROW_MAJOR : Layout.COLUMN_MAJOR,
        asRows ? b.rows(k, k + 1) : b.columns(k, k + 1));
  }

  private Tile apply(Operation operation, Batch batch, Tile b) {
    switch (operation) {
      case SOLVE, SOLVE_TRANSPOSED -> {
        if (isSymmetric()) {
          ldl(batch).apply(b);
        } else if (operation == Operation.SOLVE) {
          lu(batch).apply(b);
        } else {
          lu(batch).applyToRows(b);
        }
      }
      case SOLVE_LOWER -> ldl(batch).forward(b, 0);
      case SOLVE_LOWER_TRANSPOSED -> ldl(batch).backward(b, 0);
      case MULTIPLY_LOWER -> {
        Tile product = batch.buffer().from((long) b.rows() * order()).reshaped(b.rows(), order());
        ldl(batch).multiply(b, product);
        return product;
      }
    }
    return b;
  }

  /** Takes so many vectors in batches, each a multiple of {@code unit} and at most {@code most}. */
  void inBatches(int count, int unit, int most, Meter meter, Consumer<Batch> work) {
    int m = order();
    if (m == 0 || count == 0) {
      return;
    }
    int size = options.precision().bytes();
    long entries = (budget - (plan.keptInMemory() ? plan.storeBytes() : 0)) / size;
    long block = plan.keptInMemory() ? 0 : plan.tiling().buffers().block();
    Buffers buffers = new Buffers(block, entries >= 2 * (block + (long) m * unit) ? 2 : 1, 0);
    int width =
        (int) Math.min(Math.min(count, most), (entries - buffers.reads() * block) / m)
            / unit
            * unit;
    if (width < 1) {
      long needed = budget + (block + (long) m * unit - entries) * size;
      throw Failures.resource(
              "A memory budget of %s is too small: solving with this factor needs %s. Raise it"
                  + " (%s).",
              Failures.size(budget), Failures.size(needed), Remedy.MAX_MEMORY)
          .needing(needed);
    }
    try (Workspace workspace = new Workspace(budget);
        Team team = Planning.team(options);
        TileIo io =
            new TileIo(
                store.tiles(buffers, options, workspace, team),
                buffers,
                options.precision(),
                workspace,
                team,
                meter)) {
      Tile buffer = workspace.tile(m, width, options.precision());
      Engine engine = ThreadedEngine.on(team, meter);
      for (int first = 0; first < count; first += width) {
        work.accept(
            new Batch(new Range(first, Math.min(count, first + width)), buffer, engine, io, team));
      }
    }
  }

  /** Scales a vector to about 1, so that float32 can hold it, and returns the power of two. */
  private int normalize(Operation operation, double[] vector) {
    int power = Integer.MIN_VALUE / 2;
    for (int i = 0; i < vector.length; i++) {
      if (!Double.isFinite(vector[i])) {
        throw Failures.input("A right-hand side has %s in row %d (counting from 0).", vector[i], i)
            .at(i, -1);
      }
      power =
          vector[i] == 0
              ? power
              : Math.max(power, Math.getExponent(vector[i]) + operation.before(scaling, i));
    }
    for (int i = 0; i < vector.length; i++) {
      vector[i] = Math.scalb(vector[i], operation.before(scaling, i) - power);
    }
    return power;
  }

  private void restore(Operation operation, double[] vector, int power) {
    for (int i = 0; i < vector.length; i++) {
      vector[i] = Math.scalb(vector[i], power + operation.after(scaling, i));
      if (!Double.isFinite(vector[i])) {
        throw overflow();
      }
    }
  }

  static MemdetException overflow() {
    return Failures.numerical(
        "A solution overflowed. Add to the matrix's diagonal (%s), or scale the right-hand side.",
        Remedy.SHIFT);
  }

  private TileGrid grid() {
    return (TileGrid) plan.tiling();
  }
}
