package dev.memdet.benchmarks;

import dev.memdet.LogDet;
import dev.memdet.MatrixSource;
import dev.memdet.Memdet;
import dev.memdet.Options;
import dev.memdet.Region;
import dev.memdet.Structure;
import dev.memdet.Triangle;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.plan.ExecutionPlan;
import dev.memdet.internal.run.Driver;
import dev.memdet.internal.store.TileStore;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;

/**
 * Projects a run onto as many ideal cores as the JVM believes it has. It runs every task of every
 * job on one thread, takes its processor time, and deals the tasks out as a team would. A job waits
 * for the one before it, and for what the calling thread does between them. It also waits for the
 * one thread that writes tiles, whenever that has no buffer free. Memory bandwidth and the disk are
 * left out.
 */
public final class ScalingProjection implements Team.Recorder {
  private static final ThreadMXBean CLOCK = ManagementFactory.getThreadMXBean();

  /** What it costs to start a job on spinning threads, and to learn that it has ended. */
  private static final double BARRIER_SECONDS = 3e-6;

  private final int cores = Team.size(Optional.empty());

  /** The projected time for which cores were idle, by the method that was running. */
  private final Map<String, Double> idle = new HashMap<>();

  private final AtomicLong reading = new AtomicLong();

  /** A write that takes so long, or with no time a wait for all of them, at a projected moment. */
  private record Write(double moment, double seconds) {}

  private final Queue<Write> writes = new ConcurrentLinkedQueue<>();
  private double work;
  private volatile double span;
  private long last = CLOCK.getCurrentThreadCpuTime();

  /** Takes the structure, the order, and how many times its budget the matrix is. */
  public static void main(String[] args) {
    Structure structure = Structure.valueOf(args[0]);
    project(structure, 3000, Integer.parseInt(args[2]));
    ScalingProjection run =
        project(structure, Integer.parseInt(args[1]), Integer.parseInt(args[2]));
    double reading = run.reading.get() / 1e9;
    double work = run.work + reading + run.writes.stream().mapToDouble(Write::seconds).sum();
    double seconds = Math.max(run.span, Math.max(reading, work / run.cores));
    System.out.printf(
        Locale.ROOT,
        "%s on %d cores: %.2f s, efficiency %.0f%%%n",
        structure,
        run.cores,
        seconds,
        100 * work / run.cores / seconds);
    run.idle.entrySet().stream()
        .sorted(Map.Entry.<String, Double>comparingByValue().reversed())
        .limit(8)
        .forEach(entry ->
            System.out.printf(
                Locale.ROOT,
                "  %4.1f%% idle %s%n",
                100 * entry.getValue() / run.span,
                entry.getKey()));
    if (run.cores <= 2) {
      long start = System.nanoTime();
      Memdet.logDet(
          matrix(structure, Integer.parseInt(args[1])),
          options(structure, Integer.parseInt(args[1]), Integer.parseInt(args[2])));
      System.out.printf(
          Locale.ROOT, "  a real run takes %.2f s%n", (System.nanoTime() - start) / 1e9);
    }
  }

  private static ScalingProjection project(Structure structure, int order, int timesBudget) {
    MatrixSource matrix = matrix(structure, order);
    ScalingProjection run = new ScalingProjection();
    LogDet result =
        ScopedValue.where(Team.RECORDER, run)
            .call(
                () -> new Driver(matrix, options(structure, order, timesBudget), run::timed).run());
    // LU lends its panels to the writer, and waits for them all at the end of a slab.
    run.waitForWriter(
        structure == Structure.GENERAL
            ? Integer.MAX_VALUE
            : ((ExecutionPlan) result.report().plan()).tiling().buffers().writes());
    return run;
  }

  private void waitForWriter(int buffers) {
    List<Double> ends = new ArrayList<>(List.of(0.0));
    double waited = 0;
    for (Write write : writes) {
      int needed = write.seconds() == 0 ? ends.size() - 1 : Math.max(0, ends.size() - buffers);
      waited = Math.max(waited, ends.get(needed) - write.moment());
      ends.add(Math.max(ends.getLast(), write.moment() + waited) + write.seconds());
    }
    add("waiting for the writer", 0, waited);
  }

  private static Options options(Structure structure, int order, int timesBudget) {
    Options options =
        Options.defaults()
            .withStructure(structure)
            .withMaxMemory(Math.max(50_000_000, 8L * order * order / timesBudget));
    return structure == Structure.GENERAL ? options : options.withTriangle(Triangle.LOWER);
  }

  /**
   * Each column is a window on one long random vector, so reading costs a copy, as a file's does.
   */
  private static MatrixSource matrix(Structure structure, int order) {
    double[] noise = new Random(1).doubles(order + (1L << 22), -1, 1).toArray();
    return new MatrixSource() {
      @Override
      public int order() {
        return order;
      }

      @Override
      public void read(Region region, double[] into) {
        for (int j = 0; j < region.columns(); j++) {
          int column = region.column() + j;
          System.arraycopy(
              noise,
              ((column * 0x9E3779B1) >>> 10) + region.row(),
              into,
              j * region.rows(),
              region.rows());
          if (structure == Structure.POSITIVE_DEFINITE
              && column >= region.row()
              && column < region.row() + region.rows()) {
            into[j * region.rows() + column - region.row()] = order;
          }
        }
      }

      @Override
      public boolean isThreadSafe() {
        return true;
      }
    };
  }

  @Override
  public void run(int tasks, int members, Team.Task task) {
    double serial = (CLOCK.getCurrentThreadCpuTime() - last) / 1e9;
    double[] busy = new double[Math.max(1, members)];
    for (int index = 0; index < tasks; index++) {
      int member =
          IntStream.range(0, busy.length).reduce((a, b) -> busy[b] < busy[a] ? b : a).orElseThrow();
      long start = CLOCK.getCurrentThreadCpuTime();
      task.run(index, member);
      busy[member] += (CLOCK.getCurrentThreadCpuTime() - start) / 1e9;
    }
    String place = place();
    if (place.endsWith("LeftLookingLu.update")) {
      writes.add(new Write(span, 0));
    }
    add("on one thread, before " + place, serial, serial);
    add(
        "within " + place,
        Arrays.stream(busy).sum(),
        Arrays.stream(busy).max().orElseThrow() + (members > 1 ? BARRIER_SECONDS : 0));
    last = CLOCK.getCurrentThreadCpuTime();
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // Only the calling thread writes it.
  private void add(String place, double seconds, double elapsed) {
    work += seconds;
    span = elapsed + span;
    idle.merge(place, elapsed - seconds / cores, Double::sum);
  }

  /** The method that started a job, and the part of the factorization that it did so for. */
  private static String place() {
    List<String> methods =
        StackWalker.getInstance()
            .walk(frames ->
                frames
                    .skip(2)
                    .filter(frame ->
                        !frame.getClassName().endsWith("Team")
                            && !frame.getMethodName().matches("forEach|lambda.*"))
                    .map(frame ->
                        frame.getClassName().replace("dev.memdet.internal.", "")
                            + "."
                            + frame.getMethodName())
                    .toList());
    String part =
        methods.stream().filter(method -> method.startsWith("factor.")).findFirst().orElse("");
    return (methods.getFirst() + " in " + part).replaceAll("\\b[a-z]+\\.", "");
  }

  private TileStore timed(TileStore store) {
    return new TileStore() {
      @Override
      public void read(long offset, MemorySegment into) throws IOException {
        store.read(offset, into);
      }

      @Override
      public String location() {
        return store.location();
      }

      @Override
      public void write(long offset, MemorySegment from) throws IOException {
        long start = CLOCK.getCurrentThreadCpuTime();
        double moment = span;
        store.write(offset, from);
        writes.add(new Write(moment, (CLOCK.getCurrentThreadCpuTime() - start + 1) / 1e9));
      }

      @Override
      public Window open(long offset, long bytes) throws IOException {
        long start = CLOCK.getCurrentThreadCpuTime();
        Window window = store.open(offset, bytes);
        reading.addAndGet(CLOCK.getCurrentThreadCpuTime() - start);
        return window;
      }
    };
  }
}
