package dev.memdet.internal.run;

import dev.memdet.Backend;
import dev.memdet.Factorization;
import dev.memdet.Options;
import dev.memdet.Warning;
import dev.memdet.internal.checkpoint.Checkpoint;
import dev.memdet.internal.checkpoint.Manifest;
import dev.memdet.internal.checkpoint.Recorder;
import dev.memdet.internal.cuda.CudaEngine;
import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.engine.ThreadedEngine;
import dev.memdet.internal.engine.TinyEngine;
import dev.memdet.internal.factor.Context;
import dev.memdet.internal.factor.Indefinite;
import dev.memdet.internal.factor.Journal;
import dev.memdet.internal.factor.LeftLookingLdl;
import dev.memdet.internal.factor.LeftLookingLu;
import dev.memdet.internal.factor.Outcome;
import dev.memdet.internal.factor.PaperLdl;
import dev.memdet.internal.factor.PaperLu;
import dev.memdet.internal.factor.Pivots;
import dev.memdet.internal.host.AvailableMemory;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Settings;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.input.DynamicRange;
import dev.memdet.internal.input.Loader;
import dev.memdet.internal.input.Operand;
import dev.memdet.internal.input.Sweep;
import dev.memdet.internal.input.Symmetry;
import dev.memdet.internal.plan.Blueprint;
import dev.memdet.internal.plan.DeviceNeeds;
import dev.memdet.internal.plan.PaperGrid;
import dev.memdet.internal.plan.Slabs;
import dev.memdet.internal.plan.TileGrid;
import dev.memdet.internal.store.Conveyor;
import dev.memdet.internal.store.MemoryStore;
import dev.memdet.internal.store.ScratchDirectory;
import dev.memdet.internal.store.TileFile;
import dev.memdet.internal.store.TileStore;
import dev.memdet.internal.tile.Magnitudes;
import dev.memdet.internal.tile.Workspace;
import java.io.IOException;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Gathers what one plan calls for, runs its factorization and releases everything.
 *
 * @param stores wraps the store on disk, for tests and benchmarks
 */
record Attempt(
    Operand operand,
    DynamicRange range,
    Blueprint plan,
    Options options,
    Team team,
    Meter meter,
    Consumer<Warning> warnings,
    UnaryOperator<TileStore> stores) {

  /** Runs in memory or in scratch, and keeps nothing. */
  Outcome run(Workspace workspace) {
    requireMemory();
    if (plan.scratchBytes() == 0) {
      long entries = plan.tiling() instanceof TileGrid grid ? grid.stored() : 0;
      return run(
          workspace,
          new MemoryStore(workspace.allocate(entries * options.precision().bytes())),
          _ -> Journal.NONE);
    }
    ScratchDirectory directory = ScratchDirectory.of(options);
    try (TileFile file = directory.createFile(plan.scratchBytes())) {
      return run(workspace, store(directory, file, workspace), _ -> Journal.NONE);
    } catch (IOException e) {
      throw Failures.resource("Cannot close the scratch file: %s. Check the disk.", e);
    }
  }

  /** Runs in a checkpoint, from wherever it has got to. */
  Outcome run(Workspace workspace, Checkpoint checkpoint, Manifest manifest) {
    requireMemory();
    checkpoint.begin(manifest);
    long keptBytes = plan.tiling().kept() * options.precision().bytes();
    Recorder recorder =
        new Recorder(
            checkpoint,
            store(checkpoint.directory(), checkpoint.tiles(), workspace),
            keptBytes,
            meter);
    Outcome outcome = run(workspace, recorder, recorder::journal);
    recorder.finish();
    if (recorder.repaired() > 0) {
      warnings.accept(
          Diagnosis.warning(
              Warning.Kind.CHECKPOINT_REPAIRED,
              "The tiles of %d steps in %s were torn or corrupt, and were computed again.",
              recorder.repaired(),
              checkpoint.directory().path()));
    }
    return outcome;
  }

  private Outcome run(Workspace workspace, TileStore store, Function<Conveyor, Journal> journals) {
    try (Conveyor conveyor =
            new Conveyor(
                store, plan.tiling().buffers(), options.precision(), workspace, team, meter);
        CudaEngine gpu = gpu(workspace)) {
      meter.begin(plan.flops());
      Loader loader =
          new Loader(
              operand,
              new Sweep(operand, team, meter),
              Symmetry.of(operand, options),
              range,
              meter);
      Journal journal = journals.apply(conveyor);
      Outcome outcome =
          factor(
              new Context(
                  operand.order(),
                  options.precision(),
                  loader,
                  conveyor,
                  gpu == null ? cpu(meter) : gpu,
                  cpu(Meter.unobserved()),
                  workspace,
                  journal));
      range.requireRepresentable(outcome.rows(), "row");
      range.requireRepresentable(outcome.columns(), "column");
      journal.step(() -> {}, note -> new Summary(outcome, options).save(note), _ -> {});
      conveyor.flush();
      return outcome;
    }
  }

  /** Not a switch on types, whose first use takes longer than a small run. */
  private Outcome factor(Context context) {
    if (context.order() == 0) {
      Factorization kind = plan.problem().isSymmetric() ? Factorization.CHOLESKY : Factorization.LU;
      return new Outcome(kind, new Pivots(0), 0, false, new Magnitudes(0), new Magnitudes(0));
    }
    Indefinite indefinite =
        plan.factorization() == Factorization.CHOLESKY
            ? Indefinite.REFUSE
            : options.pivoting() ? Indefinite.PIVOT : Indefinite.KEEP_ORDER;
    if (plan.tiling() instanceof TileGrid grid) {
      return new LeftLookingLdl(context, grid, indefinite).run();
    }
    if (plan.tiling() instanceof PaperGrid grid) {
      return plan.problem().isSymmetric()
          ? new PaperLdl(context, grid, indefinite).run()
          : new PaperLu(context, grid).run();
    }
    return new LeftLookingLu(context, (Slabs) plan.tiling()).run();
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

  private void requireMemory() {
    if (plan.memoryBytes() > AvailableMemory.bytes()) {
      throw Failures.resource(
          "The plan needs %s of memory, but only %s is available. Lower the budget (--max-mem).",
          Failures.size(plan.memoryBytes()), Failures.size(AvailableMemory.bytes()));
    }
  }

  private TileStore store(ScratchDirectory directory, TileFile file, Workspace workspace) {
    if (directory.isInMemory()) {
      warnings.accept(
          Diagnosis.warning(
              Warning.Kind.SCRATCH_IN_MEMORY,
              "%s is held in memory, so its %s of tiles come on top of the budget. Name a directory on a disk.",
              directory.path(),
              Failures.size(plan.scratchBytes())));
    }
    return stores.apply(directory.store(file, plan.tiling().buffers(), options, workspace));
  }
}
