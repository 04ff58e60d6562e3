package dev.memdet.internal.run;

import dev.memdet.Factorization;
import dev.memdet.Options;
import dev.memdet.Warning;
import dev.memdet.internal.checkpoint.FactorStore;
import dev.memdet.internal.checkpoint.Manifest;
import dev.memdet.internal.factor.Outcome;
import dev.memdet.internal.factor.SmallMatrixPath;
import dev.memdet.internal.factor.StepScheduler;
import dev.memdet.internal.host.AvailableMemory;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.input.ChunkReader;
import dev.memdet.internal.input.Fingerprint;
import dev.memdet.internal.input.Operand;
import dev.memdet.internal.input.Symmetry;
import dev.memdet.internal.plan.ExecutionPlan;
import dev.memdet.internal.store.ScratchDirectory;
import dev.memdet.internal.store.TileFile;
import dev.memdet.internal.store.TileStore;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** This process, with a team of threads and perhaps a GPU. */
final class LocalRunner implements Runner {
  private final Options options;
  private final Meter meter;
  private final UnaryOperator<TileStore> stores;
  private final long deviceBytes;
  private final Team team;

  LocalRunner(int order, Options options, Meter meter, UnaryOperator<TileStore> stores) {
    this.options = options;
    this.meter = meter;
    this.stores = stores;
    deviceBytes = Device.budget(order, options);
    team = new Team(options.threads());
  }

  @Override
  public ExecutionPlan plan(Operand operand, Factorization kind, boolean keep) {
    return Planning.forOperand(operand, kind, options, keep, deviceBytes);
  }

  @Override
  public ExecutionPlan resume(Manifest earlier) {
    return earlier.plan(deviceBytes);
  }

  @Override
  public long fingerprint(Operand operand) {
    return Fingerprint.of(
        operand, new ChunkReader(operand, team, meter), Range.upTo(operand.order()));
  }

  @Override
  public void checkSymmetry(Operand operand) {
    Symmetry.of(operand, options).checkLines(Range.upTo(operand.order()));
  }

  @Override
  public void admit(ExecutionPlan plan) {
    if (plan.memoryBytes() > AvailableMemory.bytes()) {
      throw Failures.resource(
          "The plan needs %s of memory, but only %s is available. Lower the budget (--max-mem).",
          Failures.size(plan.memoryBytes()), Failures.size(AvailableMemory.bytes()));
    }
  }

  @Override
  public Outcome run(
      Operand operand, ExecutionPlan plan, @Nullable FactorStore keep, Consumer<Warning> warnings) {
    if (keep == null && SmallMatrixPath.suits(operand, plan)) {
      Optional<Outcome> harmless =
          SmallMatrixPath.attempt(operand, plan, options.pivoting(), meter);
      if (harmless.isPresent()) {
        return harmless.get();
      }
    }
    boolean fromStart = keep == null || !keep.isResumed();
    Attempt attempt = new Attempt(operand, fromStart, plan, options, team, meter, stores);
    if (keep != null) {
      AtomicInteger repaired = new AtomicInteger();
      Diagnosis.ofScratch(keep.directory(), plan).forEach(warnings);
      Outcome outcome =
          attempt
              .onDisk(
                  keep.directory(),
                  keep.tiles(),
                  io -> keep.journal(io, meter, repaired::incrementAndGet))
              .outcome();
      Diagnosis.ofRepairs(repaired.get(), keep.directory().path()).forEach(warnings);
      return outcome;
    }
    if (plan.scratchBytes() == 0) {
      return attempt.inMemory().outcome();
    }
    ScratchDirectory directory = ScratchDirectory.of(options);
    Diagnosis.ofScratch(directory, plan).forEach(warnings);
    try (TileFile file = directory.createFile(plan.scratchBytes())) {
      return attempt.onDisk(directory, file, _ -> StepScheduler.NONE).outcome();
    } catch (IOException e) {
      throw Failures.resource("Cannot close the scratch file: %s. Check the disk.", e);
    }
  }

  @Override
  public void close() {
    team.close();
  }
}
