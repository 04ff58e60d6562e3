package dev.memdet.internal.run;

import dev.memdet.Backend;
import dev.memdet.Factorization;
import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.Remedy;
import dev.memdet.internal.checkpoint.FactorStore;
import dev.memdet.internal.checkpoint.TemporaryStore;
import dev.memdet.internal.factor.Attempt;
import dev.memdet.internal.factor.Outcome;
import dev.memdet.internal.factor.Verdict;
import dev.memdet.internal.host.AvailableMemory;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.input.Asymmetry;
import dev.memdet.internal.input.ChunkReader;
import dev.memdet.internal.input.Fingerprint;
import dev.memdet.internal.input.Operand;
import dev.memdet.internal.input.Symmetry;
import dev.memdet.internal.plan.Buffers;
import dev.memdet.internal.plan.ExecutionPlan;
import dev.memdet.internal.plan.Problem;
import dev.memdet.internal.store.MemoryStore;
import dev.memdet.internal.store.TileStore;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** This process, with a team of threads and perhaps a GPU. */
final class LocalRunner implements Runner {
  private final MatrixSource matrix;
  private final Options options;
  private final Meter meter;
  private final UnaryOperator<TileStore> stores;
  private final long deviceBytes;
  private final Team team;

  LocalRunner(MatrixSource matrix, Options options, Meter meter, UnaryOperator<TileStore> stores) {
    this.matrix = matrix;
    this.options = options;
    this.meter = meter;
    this.stores = stores;
    deviceBytes = Device.budget(matrix.order(), options);
    team = Planning.team(options);
  }

  @Override
  public ExecutionPlan plan(Operand operand, Factorization kind, FactorStore store) {
    Problem problem =
        Planning.problem(operand, kind, options)
            .on(Team.size(options.threads()), store.keepsFactor(), deviceBytes);
    return store.keepsFactor() && store instanceof TemporaryStore
        ? Planning.keptInMemoryIfItFits(problem, options)
        : Planning.plan(problem, options);
  }

  /** The same tiles can be finished on any back end, and within any budget that holds them. */
  @Override
  public ExecutionPlan resume(ExecutionPlan earlier) {
    long budget = options.maxMemory().orElse(earlier.budgetBytes());
    ExecutionPlan plan =
        new ExecutionPlan(earlier.problem().on(1, true, deviceBytes), earlier.tiling(), budget);
    if (plan.deviceMemoryBytes() > deviceBytes || plan.memoryBytes() > budget) {
      if (options.backend() == Backend.CUDA && plan.deviceMemoryBytes() > deviceBytes) {
        throw Failures.resource(
                "The checkpoint's tiles need %s on the device, which offers %s. Finish the run on"
                    + " the CPU (%s), or start again in another directory (%s).",
                Failures.size(plan.deviceMemoryBytes()),
                Failures.size(deviceBytes),
                Remedy.CPU,
                Remedy.CHECKPOINT)
            .needing(plan.deviceMemoryBytes());
      }
      plan =
          options.backend() == Backend.CUDA
              ? plan
              : new ExecutionPlan(earlier.problem(), earlier.tiling(), budget);
    }
    return Planning.requireStoredTilesFit(plan);
  }

  @Override
  public long fingerprint(Operand operand) {
    return Fingerprint.of(
        operand, new ChunkReader(operand, team, meter), Range.upTo(operand.order()));
  }

  @Override
  public Optional<Asymmetry> asymmetry(Operand operand) {
    return Symmetry.of(operand, options).compare(Range.upTo(operand.order()), meter);
  }

  @Override
  public void admit(ExecutionPlan plan) {
    if (plan.memoryBytes() > AvailableMemory.bytes()) {
      throw Failures.resource(
              "The plan needs %s of memory, but only %s is available. Lower the budget (%s).",
              Failures.size(plan.memoryBytes()),
              Failures.size(AvailableMemory.bytes()),
              Remedy.MAX_MEMORY)
          .needing(plan.memoryBytes());
    }
  }

  @Override
  public Verdict run(Attempt attempt, FactorStore store, @Nullable Extension extension) {
    store.begin(attempt);
    if (!store.keepsFactor()) {
      Optional<Outcome> harmless = SmallMatrixPath.attempt(matrix, attempt, options, meter);
      if (harmless.isPresent()) {
        return harmless.get();
      }
    }
    Buffers buffers = attempt.plan().tiling().buffers();
    return new Execution(matrix, attempt, options, team, meter)
        .run(
            workspace -> wrapped(store.tiles(buffers, options, workspace, team)),
            io ->
                extension == null
                    ? store.scheduler(io, meter)
                    : extension.over(store.scheduler(io, meter), attempt, io))
        .orElseThrow();
  }

  private TileStore wrapped(TileStore tiles) {
    return tiles instanceof MemoryStore ? tiles : stores.apply(tiles);
  }

  @Override
  public void close() {
    team.close();
  }
}
