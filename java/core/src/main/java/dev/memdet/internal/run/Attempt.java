package dev.memdet.internal.run;

import dev.memdet.Factorization;
import dev.memdet.Options;
import dev.memdet.ScratchAccess;
import dev.memdet.Warning;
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
import dev.memdet.internal.plan.Buffers;
import dev.memdet.internal.plan.PaperGrid;
import dev.memdet.internal.plan.Slabs;
import dev.memdet.internal.plan.TileGrid;
import dev.memdet.internal.store.Conveyor;
import dev.memdet.internal.store.MappedStore;
import dev.memdet.internal.store.MemoryStore;
import dev.memdet.internal.store.PositionalStore;
import dev.memdet.internal.store.ScratchDirectory;
import dev.memdet.internal.store.TileFile;
import dev.memdet.internal.store.TileStore;
import dev.memdet.internal.tile.Workspace;
import java.io.IOException;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/**
 * Gathers what one plan calls for, runs its factorization and releases everything.
 *
 * @param stores wraps the scratch store, for tests and benchmarks
 */
record Attempt(
    Operand operand,
    DynamicRange range,
    Blueprint plan,
    Options options,
    Meter meter,
    Consumer<Warning> warnings,
    UnaryOperator<TileStore> stores) {

  Outcome run(Workspace workspace) {
    if (plan.memoryBytes() > AvailableMemory.bytes()) {
      throw Failures.resource(
          "The plan needs %s of memory, but only %s is available. Lower the budget (--max-mem).",
          Failures.size(plan.memoryBytes()), Failures.size(AvailableMemory.bytes()));
    }
    Symmetry symmetry = Symmetry.of(operand, options);
    try (Team team = new Team(options.threads());
        TileStore store = openStore(workspace);
        Conveyor conveyor =
            new Conveyor(
                store, plan.tiling().buffers(), options.precision(), workspace, team, meter)) {
      meter.begin(plan.flops());
      Outcome outcome =
          factor(
              new Context(
                  operand.order(),
                  options.precision(),
                  new Loader(operand, new Sweep(operand, team, meter), symmetry, range, meter),
                  conveyor,
                  cpu(team, meter),
                  cpu(team, Meter.unobserved()),
                  workspace));
      conveyor.flush();
      range.requireRepresentable(outcome.rows(), "row");
      range.requireRepresentable(outcome.columns(), "column");
      return outcome;
    } catch (IOException e) {
      throw Failures.resource("Cannot close the scratch file: %s. Check the disk.", e);
    }
  }

  private Engine cpu(Team team, Meter counter) {
    // Whoever names a library expects it to be used, or refused.
    boolean tiny = operand.order() <= TinyEngine.LARGEST_ORDER && Settings.get("blas").isEmpty();
    return tiny ? new TinyEngine(counter) : ThreadedEngine.on(team, counter);
  }

  /** Not a switch on types, whose first use takes longer than a small run. */
  private Outcome factor(Context context) {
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

  private TileStore openStore(Workspace workspace) {
    int size = options.precision().bytes();
    if (plan.scratchBytes() == 0) {
      return new MemoryStore(
          workspace.allocate(plan.tiling() instanceof TileGrid grid ? grid.stored() * size : 0));
    }
    ScratchDirectory directory =
        options.scratchDirectory().map(ScratchDirectory::at).orElseGet(ScratchDirectory::byDefault);
    if (directory.isInMemory()) {
      warnings.accept(
          Diagnosis.warning(
              Warning.Kind.SCRATCH_IN_MEMORY,
              "%s is held in memory, so its %s of scratch comes on top of the budget. Name a directory on a disk (--scratch-dir).",
              directory.path(),
              Failures.size(plan.scratchBytes())));
    }
    Buffers buffers = plan.tiling().buffers();
    long blockBytes = buffers.block() * size;
    boolean mapped =
        options.scratchAccess() == ScratchAccess.AUTO
            ? directory.isMappable() && blockBytes >= Conveyor.SMALL_BLOCK_BYTES
            : options.scratchAccess() == ScratchAccess.MAPPED;
    TileFile file = directory.createFile(plan.scratchBytes());
    return stores.apply(
        mapped
            ? new MappedStore(file, workspace)
            : new PositionalStore(file, workspace, buffers.reads(), blockBytes));
  }
}
