package dev.memdet.internal.plan;

import java.util.Arrays;
import java.util.PriorityQueue;

/**
 * How long a plan takes on a cluster. Steps start in order, each on the first worker to be free.
 * One ends when its own work and transfers are done, and no sooner than what is left to do once
 * each of its inputs has arrived.
 *
 * @param workSeconds the time if the steps shared out evenly and none waited
 * @param criticalPathSeconds the time with a worker for every step
 * @param bytes all that passes to and from the file system
 */
public record Forecast(
    double seconds, double workSeconds, double criticalPathSeconds, double bytes) {
  /** Starting a task, faulting its memory in, and forcing its file to the disk. */
  private static final double STEP_SECONDS = 0.1;

  /** Moving an entry and packing it for BLAS takes about as long as this many operations. */
  private static final double FLOPS_PER_ENTRY = 100;

  /** The fingerprint's rate on one worker. */
  private static final double SCAN_BYTES_PER_SECOND = 2e9;

  /** So many workers, each with these rates. */
  public record Workers(int count, double flopsPerSecond, double bytesPerSecond) {}

  public static Forecast of(ExecutionPlan plan, Workers workers) {
    StepGraph graph = plan.graph();
    int size = plan.problem().precision().bytes();
    double input = (double) plan.inputEntries() * plan.problem().storedBytes();
    double scan =
        input / workers.count() / Math.min(SCAN_BYTES_PER_SECOND, workers.bytesPerSecond());
    double[] durations = new double[graph.last() + 1];
    double bytes = input;
    for (int step = 0; step < durations.length; step++) {
      StepGraph.Cost cost = graph.cost(step);
      double computing =
          (cost.flops() + FLOPS_PER_ENTRY * cost.entries()) / workers.flopsPerSecond();
      durations[step] = Math.max(computing, cost.entries() * size / workers.bytesPerSecond());
      bytes += cost.entries() * size;
    }
    return new Forecast(
        scan + end(graph, durations, workers.count()),
        scan + (Arrays.stream(durations).sum() + STEP_SECONDS * durations.length) / workers.count(),
        scan + end(graph, durations, Integer.MAX_VALUE),
        bytes);
  }

  private static double end(StepGraph graph, double[] durations, int workers) {
    double[] ends = new double[durations.length];
    PriorityQueue<Double> busy = new PriorityQueue<>();
    for (int step = 0; step < ends.length; step++) {
      double end = (step < workers ? 0 : busy.remove()) + durations[step];
      for (StepGraph.Parent parent : graph.parents(step)) {
        double share = parent.flopsLeft() == 0 ? 0 : parent.flopsLeft() / graph.cost(step).flops();
        end = Math.max(end, ends[parent.step()] + share * durations[step]);
      }
      ends[step] = end + STEP_SECONDS;
      busy.add(ends[step]);
    }
    return ends[ends.length - 1];
  }
}
