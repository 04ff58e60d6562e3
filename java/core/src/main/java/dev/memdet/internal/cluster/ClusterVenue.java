package dev.memdet.internal.cluster;

import dev.memdet.Backend;
import dev.memdet.Factorization;
import dev.memdet.LogDet;
import dev.memdet.Options;
import dev.memdet.Warning;
import dev.memdet.internal.checkpoint.Checkpoint;
import dev.memdet.internal.checkpoint.Keep;
import dev.memdet.internal.checkpoint.Manifest;
import dev.memdet.internal.checkpoint.StepDirectory;
import dev.memdet.internal.factor.Outcome;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.input.Fingerprint;
import dev.memdet.internal.input.Operand;
import dev.memdet.internal.input.Sweep;
import dev.memdet.internal.input.Symmetry;
import dev.memdet.internal.plan.Blueprint;
import dev.memdet.internal.plan.ClusterPlanner;
import dev.memdet.internal.plan.Problem;
import dev.memdet.internal.run.Diagnosis;
import dev.memdet.internal.run.Job;
import dev.memdet.internal.run.Planning;
import dev.memdet.internal.run.Summary;
import dev.memdet.internal.run.Venue;
import dev.memdet.internal.tile.Range;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Runs a job's passes as tasks on a cluster. This side reads steps' records, and never their tiles.
 *
 * <p>All the steps that are missing go out at once, in order. A step streams the inputs that are
 * there and waits only for the newest, so that later columns run beside the diagonal tile.
 */
public final class ClusterVenue implements Venue {
  private static final java.time.Duration BEAT = java.time.Duration.ofSeconds(1);

  /** A pass is cut into so many parts for each slot, since a triangle's parts are uneven. */
  private static final int PARTS_PER_SLOT = 4;

  private final Crew crew;
  private final Opener opener;
  private final Options options;
  private final Checkpoint checkpoint;
  private final Meter meter;
  private final int order;
  private final long beatNanos;
  private final RollCall roll;

  private ClusterVenue(
      Crew crew,
      Opener opener,
      int order,
      Options options,
      Checkpoint checkpoint,
      long beatNanos,
      Meter meter) {
    this.crew = crew;
    this.opener = opener;
    this.order = order;
    this.options =
        options.withThreads(Math.min(crew.threads(), options.threads().orElse(Integer.MAX_VALUE)));
    this.checkpoint = checkpoint;
    this.beatNanos = beatNanos;
    this.meter = meter;
    roll = RollCall.of(crew, briefing(this.options), meter::checkCancelled);
  }

  public static LogDet logDet(Crew crew, Opener opener, Options options) {
    return logDet(crew, opener, options, BEAT);
  }

  /** Fails for options that no cluster can run, so that none need be started. */
  public static Path requireSuitable(Options options) {
    if (options.backend() == Backend.CUDA) {
      throw Failures.input("A run on a cluster uses its CPUs. Leave out --backend cuda.");
    }
    return options
        .checkpoint()
        .orElseThrow(() ->
            Failures.input(
                "A run on a cluster needs a directory that the driver and all executors see. Name one (--checkpoint)."));
  }

  static LogDet logDet(Crew crew, Opener opener, Options options, java.time.Duration beat) {
    Path directory = requireSuitable(options).toAbsolutePath();
    try (Opener.Opened opened = opener.open(options);
        Checkpoint checkpoint = Checkpoint.forRun(directory)) {
      int order = opened.matrix().order();
      return Job.run(
          opened.matrix(),
          options,
          checkpoint,
          meter ->
              new ClusterVenue(crew, opener, order, options, checkpoint, beat.toNanos(), meter));
    }
  }

  @Override
  public Blueprint plan(Operand operand, Factorization kind, boolean keep) {
    Problem problem =
        Planning.problem(operand, kind, options).on(options.threads().orElseThrow(), keep, 0);
    return ClusterPlanner.plan(
        problem, options.schedule(), budgetPerSlot(), options.blocks(), roll.slots());
  }

  @Override
  public Blueprint resume(Manifest earlier) {
    return earlier.plan();
  }

  @Override
  public long fingerprint(Operand operand) {
    return pass(
        "Fingerprinting the matrix",
        operand,
        (part, lines, own, counter) -> {
          try (Team team = new Team(own.threads())) {
            return Fingerprint.of(part, new Sweep(part, team, counter), lines);
          }
        });
  }

  @Override
  public void checkSymmetry(Operand operand) {
    // The attempt that asks for this has halted its own drafts.
    checkpoint.renewDrafts();
    pass(
        "Checking symmetry",
        operand,
        (part, lines, own, _) -> {
          Symmetry.of(part, own).checkLines(lines);
          return 0;
        });
  }

  @Override
  public void admit(Blueprint plan) {
    long room = Math.min(roll.availableBytes(), options.maxMemory().orElse(Long.MAX_VALUE));
    if (plan.memoryBytes() > room / roll.slotsPerProcess()) {
      throw Failures.resource(
          "Each task needs %s of memory, but an executor has %s for %d at once. Give each task more of its cores (spark.task.cpus), or start again with a budget that suits (--max-mem).",
          Failures.size(plan.memoryBytes()), Failures.size(room), roll.slotsPerProcess());
    }
  }

  @Override
  public Outcome run(
      Operand operand, Blueprint plan, @Nullable Keep keep, Consumer<Warning> warnings) {
    Diagnosis.ofScratch(checkpoint.directory(), plan).forEach(warnings);
    Manifest manifest = checkpoint.manifest();
    Inventory inventory =
        new Inventory(new StepDirectory(checkpoint.directory().path(), manifest), meter);
    meter.begin(plan.flops());
    List<Integer> damaged = damaged(inventory.present(), manifest);
    inventory.discard(damaged);
    Diagnosis.ofRepairs(damaged.size(), checkpoint.directory().path()).forEach(warnings);

    StepTask.Order task = new StepTask.Order(manifest, checkpoint.drafts().toString(), beatNanos);
    for (List<Integer> due = inventory.due(); !due.isEmpty(); due = inventory.due()) {
      map("Factoring", due, task, inventory::showProgress)
          .forEach(totals -> meter.add(totals, roll.slots()));
      inventory.requirePublished(due);
    }
    return Summary.of(checkpoint).outcome();
  }

  @Override
  public void close() {}

  private List<Integer> damaged(List<Integer> steps, Manifest manifest) {
    String path = checkpoint.directory().path().toString();
    Briefing.Work<Boolean> check =
        (step, _, _, _) ->
            new StepDirectory(Path.of(path), manifest).verifiedRecord(step).isPresent();
    List<Boolean> intact =
        steps.isEmpty()
            ? List.of()
            : map("Verifying finished steps", steps, check, meter::checkCancelled);
    return IntStream.range(0, steps.size())
        .filter(i -> !intact.get(i))
        .mapToObj(steps::get)
        .toList();
  }

  private interface Pass extends Serializable {
    long over(Operand operand, Range lines, Options options, Meter meter);
  }

  private record Part(long sum, Meter.Totals totals) implements Serializable {}

  /** Adds up a pass over all the lines. */
  private long pass(String title, Operand operand, Pass pass) {
    int count = Math.clamp(order, 1, PARTS_PER_SLOT * roll.slots());
    int exponent = operand.exponent();
    Briefing.Work<Part> work =
        (index, matrix, own, killed) -> {
          Meter counter = new Meter(_ -> {}, killed);
          Range lines = Range.upTo(matrix.order()).part(index, count);
          return new Part(
              pass.over(new Operand(matrix, own, exponent, counter), lines, own, counter),
              counter.totals());
        };
    List<Part> parts =
        map(title, IntStream.range(0, count).boxed().toList(), work, meter::checkCancelled);
    parts.forEach(part -> meter.add(part.totals(), roll.slots()));
    return parts.stream().mapToLong(Part::sum).sum();
  }

  /** Throws the verdict of the earliest item that has one, as one machine would have. */
  private <T> List<T> map(
      String title, List<Integer> items, Briefing.Work<T> work, Runnable waiting) {
    Briefing briefing = briefing(forSlot());
    List<Briefing.Reply<T>> replies =
        crew.map(title, items, (item, killed) -> briefing.run(work, item, killed), waiting);
    for (Briefing.Reply<T> reply : replies) {
      if (reply.verdict() != null) {
        throw reply.verdict();
      }
    }
    if (replies.stream().anyMatch(reply -> reply.value() == null)) {
      throw Failures.resource(
          "The tasks were halted, and the one that knew why was lost. Run the same command again.");
    }
    return replies.stream().map(reply -> Objects.requireNonNull(reply.value())).toList();
  }

  private Briefing briefing(Options forWorkers) {
    return new Briefing(
        opener, PortableOptions.of(forWorkers), checkpoint.drafts().toString(), order);
  }

  private Options forSlot() {
    return options.withMaxMemory(budgetPerSlot());
  }

  private long budgetPerSlot() {
    return Math.max(
        1, options.maxMemory().orElse(roll.availableBytes() / 2) / roll.slotsPerProcess());
  }
}
