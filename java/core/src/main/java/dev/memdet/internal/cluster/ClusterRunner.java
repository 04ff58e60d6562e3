package dev.memdet.internal.cluster;

import dev.memdet.Backend;
import dev.memdet.Factorization;
import dev.memdet.LogDet;
import dev.memdet.MemdetException;
import dev.memdet.Options;
import dev.memdet.Remedy;
import dev.memdet.internal.checkpoint.Checkpoint;
import dev.memdet.internal.checkpoint.FactorStore;
import dev.memdet.internal.checkpoint.Manifest;
import dev.memdet.internal.checkpoint.StepDirectory;
import dev.memdet.internal.factor.Attempt;
import dev.memdet.internal.factor.Verdict;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.input.Asymmetry;
import dev.memdet.internal.input.ChunkReader;
import dev.memdet.internal.input.Fingerprint;
import dev.memdet.internal.input.Operand;
import dev.memdet.internal.input.Symmetry;
import dev.memdet.internal.plan.ClusterPlanner;
import dev.memdet.internal.plan.ExecutionPlan;
import dev.memdet.internal.plan.Problem;
import dev.memdet.internal.run.Driver;
import dev.memdet.internal.run.Extension;
import dev.memdet.internal.run.Planning;
import dev.memdet.internal.run.Runner;
import dev.memdet.internal.run.Summary;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Runs a job's passes as tasks on a cluster. This side reads steps' records, and never their tiles.
 *
 * <p>All the steps that are missing go out at once, in order. A step streams the inputs that are
 * there and waits only for the newest, so that later columns run beside the diagonal tile.
 */
public final class ClusterRunner implements Runner {
  private static final Duration BEAT = Duration.ofSeconds(1);

  private final WorkerPool pool;
  private final Opener opener;
  private final Options options;
  private final Checkpoint checkpoint;
  private final Meter meter;
  private final int order;
  private final long beatNanos;
  private final WorkerSurvey workers;

  private ClusterRunner(
      WorkerPool pool,
      Opener opener,
      int order,
      Options options,
      Checkpoint checkpoint,
      long beatNanos,
      Meter meter) {
    this.pool = pool;
    this.opener = opener;
    this.order = order;
    this.options = options;
    this.checkpoint = checkpoint;
    this.beatNanos = beatNanos;
    this.meter = meter;
    workers = WorkerSurvey.of(pool, context(options), meter::checkCancelled);
  }

  public static LogDet logDet(WorkerPool pool, Opener opener, Options options) {
    return logDet(pool, opener, options, BEAT);
  }

  /** Fails for options that no cluster can run, so that none need be started. */
  public static Path requireSuitable(Options options) {
    if (options.extension().isPresent()) {
      throw Failures.input(
          "A factor can be extended on one machine only. Leave out %s.", Remedy.EXTENSION);
    }
    if (options.backend() == Backend.CUDA) {
      throw Failures.input("A run on a cluster uses its CPUs. Choose those (%s).", Remedy.CPU);
    }
    return options
        .checkpoint()
        .orElseThrow(() ->
            Failures.input(
                "A run on a cluster needs a directory that the driver and all executors see. Name"
                    + " one (%s).",
                Remedy.CHECKPOINT));
  }

  static LogDet logDet(WorkerPool pool, Opener opener, Options options, Duration beat) {
    Path directory = requireSuitable(options).toAbsolutePath();
    try (Opener.Opened opened = opener.open(options);
        Checkpoint checkpoint = Checkpoint.forRun(directory)) {
      int order = opened.matrix().order();
      return new Driver(
              meter ->
                  new ClusterRunner(
                      pool, opener, order, options, checkpoint, beat.toNanos(), meter),
              opened.matrix(),
              options)
          .run(checkpoint);
    }
  }

  @Override
  public ExecutionPlan plan(Operand operand, Factorization kind, FactorStore store) {
    Problem problem =
        Planning.problem(operand, kind, options).on(threads(workers.slotsPerProcess()), true, 0);
    try {
      return ClusterPlanner.plan(
          problem,
          options.schedule(),
          budget(workers.slotsPerProcess()),
          options.blocks(),
          workers.slots());
    } catch (MemdetException e) {
      // A slot's share of the budget may be too small, where the whole is not.
      return ClusterPlanner.plan(
          problem,
          options.schedule(),
          budget(1),
          options.blocks(),
          workers.slots() / workers.slotsPerProcess());
    }
  }

  @Override
  public ExecutionPlan resume(ExecutionPlan earlier) {
    long budget = options.maxMemory().orElse(earlier.budgetBytes());
    return Planning.requireStoredTilesFit(
        new ExecutionPlan(earlier.problem(), earlier.tiling(), budget));
  }

  @Override
  public long fingerprint(Operand operand) {
    Dispatcher.Pass<Long> pass =
        (part, lines, own, counter) -> {
          try (Team team = new Team(own.threads())) {
            return Fingerprint.of(part, new ChunkReader(part, team, counter), lines);
          }
        };
    return dispatcher(workers.slotsPerProcess())
        .pass("Fingerprinting the matrix", pass)
        .reduce(0L, Long::sum);
  }

  @Override
  public Optional<Asymmetry> asymmetry(Operand operand) {
    // The attempt that asks for this has halted its own drafts.
    checkpoint.renewDrafts();
    Dispatcher.Pass<Asymmetry> pass =
        (part, lines, own, counter) -> Symmetry.of(part, own).compare(lines, counter).orElse(null);
    return dispatcher(workers.slotsPerProcess()).pass("Checking symmetry", pass).findFirst();
  }

  @Override
  public void admit(ExecutionPlan plan) {
    if (plan.memoryBytes() > workers.availableBytes()) {
      throw Failures.resource(
          "The plan needs %s of memory, but an executor has only %s. Lower the budget (%s).",
          Failures.size(plan.memoryBytes()),
          Failures.size(workers.availableBytes()),
          Remedy.MAX_MEMORY);
    }
  }

  @Override
  public Verdict run(Attempt attempt, FactorStore store, @Nullable Extension extension) {
    store.begin(attempt);
    ExecutionPlan plan = attempt.plan();
    Manifest manifest = checkpoint.manifest();
    StepProgress progress =
        new StepProgress(new StepDirectory(checkpoint.directory().path(), manifest), meter);
    meter.begin(plan.flops());
    List<Integer> damaged = damaged(progress.present(), manifest);
    progress.discard(damaged);
    checkpoint.countRepairs(damaged.size());
    progress.present().forEach(step -> meter.resumed(plan.graph().cost(step).flops()));

    long room = Math.min(budget(1), workers.availableBytes());
    int atOnce = Math.clamp(room / Math.max(1, plan.memoryBytes()), 1, workers.slotsPerProcess());
    StepTask.Request task =
        new StepTask.Request(manifest, checkpoint.drafts().toString(), atOnce, beatNanos);
    for (List<Integer> due = progress.due(); !due.isEmpty(); due = progress.due()) {
      for (StepTask.Done done :
          dispatcher(atOnce)
              .map("Factoring", due, task, progress::showProgress, one -> one.setback() != null)) {
        meter.add(done.totals(), workers.slots());
        if (done.setback() != null) {
          return done.setback();
        }
      }
      progress.requirePublished(due);
    }
    return Summary.of(checkpoint).outcome();
  }

  @Override
  public void close() {}

  private List<Integer> damaged(List<Integer> steps, Manifest manifest) {
    String path = checkpoint.directory().path().toString();
    TaskContext.Work<Boolean> check =
        (step, _, _, _) ->
            new StepDirectory(Path.of(path), manifest).verifiedRecord(step).isPresent();
    List<Boolean> intact =
        dispatcher(workers.slotsPerProcess())
            .map("Verifying finished steps", steps, check, meter::checkCancelled, _ -> false);
    return IntStream.range(0, steps.size())
        .filter(i -> !intact.get(i))
        .mapToObj(steps::get)
        .toList();
  }

  /** For tasks of which so many share a process's budget and cores. */
  private Dispatcher dispatcher(int sharing) {
    Options share = options.withMaxMemory(budget(sharing)).withThreads(threads(sharing));
    return new Dispatcher(pool, context(share), workers.slots(), meter);
  }

  private TaskContext context(Options forWorkers) {
    return new TaskContext(
        opener, PortableOptions.of(forWorkers), checkpoint.drafts().toString(), order);
  }

  private long budget(int sharing) {
    return Math.max(1, options.maxMemory().orElse(workers.availableBytes() / 2) / sharing);
  }

  private int threads(int sharing) {
    return Math.min(
        pool.threads() * workers.slotsPerProcess() / sharing,
        options.threads().orElse(Integer.MAX_VALUE));
  }
}
