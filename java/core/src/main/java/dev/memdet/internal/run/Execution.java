package dev.memdet.internal.run;

import dev.memdet.Backend;
import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.internal.cuda.CudaEngine;
import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.engine.ThreadedEngine;
import dev.memdet.internal.factor.Attempt;
import dev.memdet.internal.factor.Context;
import dev.memdet.internal.factor.EmptyFactorization;
import dev.memdet.internal.factor.StepScheduler;
import dev.memdet.internal.factor.Steps;
import dev.memdet.internal.factor.Verdict;
import dev.memdet.internal.factor.ldl.Indefinite;
import dev.memdet.internal.factor.ldl.LeftLookingLdl;
import dev.memdet.internal.factor.lu.LeftLookingLu;
import dev.memdet.internal.factor.paper.PaperLdl;
import dev.memdet.internal.factor.paper.PaperLu;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.input.Loader;
import dev.memdet.internal.input.Operand;
import dev.memdet.internal.plan.DeviceNeeds;
import dev.memdet.internal.plan.ExecutionPlan;
import dev.memdet.internal.plan.PaperGrid;
import dev.memdet.internal.plan.Slabs;
import dev.memdet.internal.plan.TileGrid;
import dev.memdet.internal.store.TileIo;
import dev.memdet.internal.store.TileStore;
import dev.memdet.internal.tile.Workspace;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Gathers what one attempt needs, takes its steps, and releases everything. */
public record Execution(
    MatrixSource matrix, Attempt attempt, Options options, Team team, Meter meter) {

  /** Returns nothing if all went well, but the last step was not among the scheduler's. */
  public Optional<Verdict> run(
      Function<Workspace, TileStore> tiles, Function<TileIo, StepScheduler> schedulers) {
    ExecutionPlan plan = attempt.plan();
    Workspace workspace = new Workspace(plan.memoryBytes());
    try (workspace;
        TileIo io =
            new TileIo(
                tiles.apply(workspace),
                plan.tiling().buffers(),
                options.precision(),
                workspace,
                team,
                meter);
        CudaEngine gpu = gpu(workspace)) {
      meter.begin(plan.flops());
      Loader loader =
          new Loader(
              new Operand(matrix, attempt.jitter().addedTo(options), attempt.scaling(), meter),
              options,
              team,
              meter);
      Engine engine = gpu == null ? ThreadedEngine.on(team, meter) : gpu;
      Engine host = ThreadedEngine.on(team, Meter.unobserved());
      Context context =
          new Context(attempt, loader, io, engine, host, team, workspace, schedulers.apply(io));
      Optional<Verdict> verdict =
          take(new Conclusion(factorization(context), context, options), context.scheduler());
      io.flush();
      return verdict;
    } finally {
      meter.held(workspace.peak());
    }
  }

  private static Optional<Verdict> take(Conclusion steps, StepScheduler scheduler) {
    Range due = scheduler.due(steps);
    for (int step = due.start(); step < due.end(); step++) {
      if (!scheduler.restore(steps, step)) {
        steps.compute(step);
        if (steps.guard().objects()) {
          return Optional.of(steps.guard().setback().orElseThrow());
        }
        scheduler.record(steps, step);
      }
    }
    return due.end() == steps.count() ? Optional.of(steps.outcome()) : Optional.empty();
  }

  private Steps factorization(Context context) {
    ExecutionPlan plan = attempt.plan();
    if (plan.order() == 0) {
      return new EmptyFactorization(context);
    }
    Indefinite indefinite = Indefinite.of(plan.factorization(), options.pivoting());
    return switch (plan.tiling()) {
      case TileGrid grid -> new LeftLookingLdl(context, grid, indefinite);
      case Slabs slabs -> new LeftLookingLu(context, slabs);
      case PaperGrid grid ->
          plan.problem().isSymmetric()
              ? new PaperLdl(context, grid, indefinite)
              : new PaperLu(context, grid);
    };
  }

  private @Nullable CudaEngine gpu(Workspace workspace) {
    ExecutionPlan plan = attempt.plan();
    if (plan.backend() == Backend.CPU) {
      return null;
    }
    DeviceNeeds needs = plan.tiling().deviceNeeds();
    workspace.charge(needs.pinned() * options.precision().bytes());
    return new CudaEngine(
        needs,
        options.precision(),
        plan.problem().deviceBytes(),
        ThreadedEngine.on(team, meter),
        meter);
  }
}
