package dev.memdet.internal.run;

import dev.memdet.Factorization;
import dev.memdet.MatrixSource;
import dev.memdet.MemdetException;
import dev.memdet.Options;
import dev.memdet.Remedy;
import dev.memdet.Structure;
import dev.memdet.internal.checkpoint.Checkpoint;
import dev.memdet.internal.checkpoint.FactorStore;
import dev.memdet.internal.checkpoint.Manifest;
import dev.memdet.internal.checkpoint.TemporaryStore;
import dev.memdet.internal.factor.Attempt;
import dev.memdet.internal.factor.Pivots;
import dev.memdet.internal.factor.StepScheduler;
import dev.memdet.internal.factor.StepState;
import dev.memdet.internal.factor.Steps;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.index.Partition;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.input.DiagonalBlock;
import dev.memdet.internal.input.Equilibration;
import dev.memdet.internal.input.Operand;
import dev.memdet.internal.input.Scaling;
import dev.memdet.internal.plan.ExecutionPlan;
import dev.memdet.internal.plan.TileGrid;
import dev.memdet.internal.plan.TileSteps;
import dev.memdet.internal.store.TileIo;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The stored factor of a symmetric matrix's leading block. Its tiles are the leading tiles of the
 * whole factor, so their steps are copied in place of being computed. What comes out is an ordinary
 * factor, which no longer needs the earlier one.
 */
public final class Extension implements AutoCloseable {
  /** Past so many tiles, small ones at the end are computed again as part of a larger one. */
  private static final int MANY_TILES = 16;

  private final Operand operand;
  private final Options options;
  private final Meter meter;
  private final Path directory;
  private final Checkpoint earlier;
  private @Nullable Attempt extended;
  private int keptTiles;

  Extension(MatrixSource matrix, Options options, Meter meter) {
    this.options = options;
    this.meter = meter;
    operand = new Operand(matrix, options, meter);
    directory = options.extension().orElseThrow();
    earlier = Checkpoint.forReading(directory, meter);
  }

  /** The attempt whose leading tiles are the earlier ones, once those are known to be right. */
  Attempt attempt(Runner runner, FactorStore store) {
    Attempt before = earlier.attempt();
    requireLeadingBlock(runner, before.plan());
    ExecutionPlan usual = runner.plan(operand, before.plan().factorization(), store);
    TileGrid grid = (TileGrid) before.plan().tiling();
    keptTiles = before.plan().order() == 0 ? 0 : tilesToKeep(grid.blocks());
    long budget = usual.budgetBytes() - operand.source().residentBytes();
    ExecutionPlan plan =
        keptTiles == 0
            ? usual
            : new ExecutionPlan(
                usual.problem(),
                grid.extendedTo(
                    (TileGrid) usual.tiling(), keptTiles, budget / options.precision().bytes()),
                usual.budgetBytes());
    if (store instanceof TemporaryStore && plan.memoryBytes() + plan.scratchBytes() <= budget) {
      plan = plan.inMemory(usual.budgetBytes());
    }
    extended = before.with(Planning.requireStoredTilesFit(plan)).with(scaling(before));
    return extended;
  }

  /** A scheduler that copies the earlier steps, unless the run has moved on to another attempt. */
  StepScheduler over(StepScheduler scheduler, Attempt attempt, TileIo io) {
    if (extended == null || !attempt.makesSameFactor(extended)) {
      return scheduler;
    }
    TileGrid grid = (TileGrid) attempt.plan().tiling();
    TileSteps graph = grid.graph();
    return new StepScheduler() {
      @Override
      public boolean restore(Steps steps, int step) {
        if (scheduler.restore(steps, step)) {
          return true;
        }
        if (step == graph.last() || graph.row(step) >= keptTiles) {
          return false;
        }
        steps.restore(step, copy(graph.row(step), graph.column(step), grid, io));
        meter.skipped(graph.cost(step).flops());
        scheduler.record(steps, step);
        return true;
      }

      @Override
      public void record(Steps steps, int step) {
        scheduler.record(steps, step);
      }
    };
  }

  /** Copies a tile, and returns the state of the step that made it. */
  private StepState copy(int i, int j, TileGrid grid, TileIo io) {
    TileGrid old = (TileGrid) earlier.attempt().plan().tiling();
    Range panels = grid.layout().panels().partsOf(grid.blocks().get(j));
    for (int k = panels.start(); k < panels.end(); k++) {
      long offset = old.extent(i, k).offset() * options.precision().bytes();
      io.write(
          grid.extent(i, k),
          block -> earlier.read(offset, block.memory().asSlice(0, block.bytes())));
    }
    return earlier.state(old.graph().step(i, j));
  }

  /** As in a binary counter, a row is computed again only when its tile at least doubles. */
  private int tilesToKeep(Partition tiles) {
    int kept = tiles.count();
    while (kept > MANY_TILES
        && tiles.get(kept - 1).size() <= operand.order() - tiles.get(kept - 1).end()
        && operand.order() - tiles.get(kept - 1).start() <= tiles.largest()) {
      kept--;
    }
    return kept;
  }

  /** New rows are scaled by their diagonal entries, if the earlier ones were scaled at all. */
  private Scaling scaling(Attempt before) {
    Scaling old = before.scaling();
    IntUnaryOperator added =
        i -> operand.entry(i, i) == 0 ? 0 : Equilibration.exponent(operand.entry(i, i)) >> 1;
    int[] powers =
        IntStream.range(0, old.isIdentity() ? 0 : operand.order())
            .map(i -> i < before.plan().order() ? old.row(i) : added.applyAsInt(i))
            .toArray();
    return new Scaling(old.level(), powers, powers);
  }

  private void requireLeadingBlock(Runner runner, ExecutionPlan before) {
    if (!before.problem().isSymmetric()) {
      throw refusal("it was factored by LU, whose pivots may come from any row");
    }
    if (before.order() > operand.order()) {
      throw refusal(
          "its order is " + before.order() + ", and the matrix's only " + operand.order());
    }
    DiagonalBlock leading = new DiagonalBlock(operand.source(), Range.upTo(before.order()));
    Manifest identity =
        Manifest.identity(
            leading,
            options,
            runner.fingerprint(new Operand(leading, leading.restrict(options), meter)));
    Optional<String> difference =
        earlier
            .manifest()
            .difference(identity, Set.of("num-blocks", "assume", "stored-type", "fingerprint"));
    if (difference.isPresent()) {
      throw refusal(difference.get());
    }
    if (earlier
        .manifest()
        .difference(identity, Set.of("num-blocks", "assume", "stored-type"))
        .isPresent()) {
      throw refusal(
          "the matrix's leading block of order "
              + before.order()
              + " differs from the one that was factored there");
    }
    if ((options.structure() == Structure.POSITIVE_DEFINITE
            && before.factorization() != Factorization.CHOLESKY)
        || options.structure() == Structure.GENERAL) {
      throw refusal("it was made under another assumption about the matrix");
    }
    Pivots pivots = Summary.of(earlier).outcome().pivots();
    if (IntStream.range(0, pivots.order()).anyMatch(i -> pivots.value(i) == 0)) {
      throw refusal("its matrix is singular");
    }
  }

  private MemdetException refusal(String reason) {
    return Failures.input(
        "%s cannot be extended: %s. Repeat its input and options, or leave out %s.",
        directory, reason, Remedy.EXTENSION);
  }

  @Override
  public void close() {
    earlier.close();
  }
}
