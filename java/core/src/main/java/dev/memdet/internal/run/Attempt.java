package dev.memdet.internal.run;

import dev.memdet.Backend;
import dev.memdet.Factorization;
import dev.memdet.Options;
import dev.memdet.internal.cuda.CudaEngine;
import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.engine.ThreadedEngine;
import dev.memdet.internal.engine.TinyEngine;
import dev.memdet.internal.factor.Context;
import dev.memdet.internal.factor.Indefinite;
import dev.memdet.internal.factor.LeftLookingLdl;
import dev.memdet.internal.factor.LeftLookingLu;
import dev.memdet.internal.factor.Outcome;
import dev.memdet.internal.factor.PaperLdl;
import dev.memdet.internal.factor.PaperLu;
import dev.memdet.internal.factor.Pivots;
import dev.memdet.internal.factor.StepScheduler;
import dev.memdet.internal.factor.Steps;
import dev.memdet.internal.factor.TransposedLu;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Settings;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.input.ChunkReader;
import dev.memdet.internal.input.DynamicRange;
import dev.memdet.internal.input.Loader;
import dev.memdet.internal.input.Operand;
import dev.memdet.internal.input.Symmetry;
import dev.memdet.internal.plan.DeviceNeeds;
import dev.memdet.internal.plan.ExecutionPlan;
import dev.memdet.internal.plan.PaperGrid;
import dev.memdet.internal.plan.Slabs;
import dev.memdet.internal.plan.TileGrid;
import dev.memdet.internal.plan.TransposedSlabs;
import dev.memdet.internal.store.BlockFile;
import dev.memdet.internal.store.MemoryStore;
import dev.memdet.internal.store.ScratchDirectory;
import dev.memdet.internal.store.TileIo;
import dev.memdet.internal.store.TileStore;
import dev.memdet.internal.tile.Magnitudes;
import dev.memdet.internal.tile.Workspace;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Gathers what one plan calls for, takes the steps that a journal picks and releases everything.
 *
 * @param fromStart whether the first tile that it loads is the matrix's first. Any other may be a
 *     tiny one far from the diagonal, which is no reason to scale up.
 * @param stores wraps the store on disk, for tests and benchmarks
 */
public record Attempt(
    Operand operand,
    boolean fromStart,
    ExecutionPlan plan,
    Options options,
    Team team,
    Meter meter,
    UnaryOperator<TileStore> stores) {
  Steps inMemory() {
    long entries = plan.tiling() instanceof TileGrid grid ? grid.stored() : 0;
    return run(
        workspace ->
            new MemoryStore(workspace.allocate(entries * options.precision().bytes(), team)),
        _ -> StepScheduler.NONE);
  }

  /** The steps that it returns have their outcome, if the journal took the last. */
  public Steps onDisk(
      ScratchDirectory directory, BlockFile file, Function<TileIo, StepScheduler> journals) {
    return run(
        workspace ->
            stores.apply(directory.store(file, plan.tiling().buffers(), options, workspace)),
        journals);
  }

  private Steps run(
      Function<Workspace, TileStore> store, Function<TileIo, StepScheduler> journals) {
    Workspace workspace = new Workspace(plan.memoryBytes());
    try (workspace) {
      return run(workspace, store.apply(workspace), journals);
    } finally {
      meter.held(workspace.peak());
    }
  }

  private Steps run(
      Workspace workspace, TileStore store, Function<TileIo, StepScheduler> journals) {
    DynamicRange range =
        new DynamicRange(options.precision(), fromStart && operand.exponent() == 0);
    try (TileIo io =
            new TileIo(
                store, plan.tiling().buffers(), options.precision(), workspace, team, meter);
        CudaEngine gpu = gpu(workspace)) {
      meter.begin(plan.flops());
      Loader loader =
          new Loader(
              operand,
              new ChunkReader(operand, team, meter),
              Symmetry.of(operand, options),
              range,
              meter);
      StepScheduler journal = journals.apply(io);
      Context context =
          new Context(
              operand.order(),
              options.precision(),
              loader,
              io,
              gpu == null ? cpu(meter) : gpu,
              cpu(Meter.unobserved()),
              team,
              workspace,
              journal);
      Steps steps = new Conclusion(steps(context), journal, range, options);
      journal.follow(steps);
      io.flush();
      return steps;
    }
  }

  /** Not a switch on types, whose first use takes longer than a small run. */
  private Steps steps(Context context) {
    if (context.order() == 0) {
      Factorization kind = plan.problem().isSymmetric() ? Factorization.CHOLESKY : Factorization.LU;
      return Steps.none(
          () -> new Outcome(kind, new Pivots(0), 0, false, new Magnitudes(0), new Magnitudes(0)));
    }
    Indefinite indefinite =
        plan.factorization() == Factorization.CHOLESKY
            ? Indefinite.REFUSE
            : options.pivoting() ? Indefinite.PIVOT : Indefinite.KEEP_ORDER;
    if (plan.tiling() instanceof TileGrid grid) {
      return new LeftLookingLdl(context, grid, indefinite);
    }
    if (plan.tiling() instanceof PaperGrid grid) {
      return Steps.none(
          plan.problem().isSymmetric()
              ? new PaperLdl(context, grid, indefinite)::run
              : new PaperLu(context, grid)::run);
    }
    if (plan.tiling() instanceof TransposedSlabs slabs) {
      return Steps.none(new TransposedLu(context, slabs)::run);
    }
    return new LeftLookingLu(context, (Slabs) plan.tiling());
  }

  private @Nullable CudaEngine gpu(Workspace workspace) {
    if (plan.backend() == Backend.CPU) {
      return null;
    }
    DeviceNeeds needs = plan.tiling().deviceNeeds();
    workspace.charge(needs.pinned() * options.precision().bytes());
    return new CudaEngine(
        needs, options.precision(), plan.problem().deviceBytes(), cpu(meter), meter);
  }

  private Engine cpu(Meter counter) {
    // Whoever names a library expects it to be used, or refused.
    boolean tiny = operand.order() <= TinyEngine.LARGEST_ORDER && Settings.get("blas").isEmpty();
    return tiny ? new TinyEngine(counter) : ThreadedEngine.on(team, counter);
  }
}
