package dev.memdet.internal.plan;

import dev.memdet.Schedule;
import java.util.Optional;

/**
 * Cuts a matrix up for several workers. Smaller tiles shorten the critical path and add traffic, so
 * it takes the size with the best forecast. The rates are nominal, to keep the plan a pure
 * function.
 */
public final class ClusterPlanner {
  private static final double FLOPS_PER_SECOND_PER_THREAD = 45e9;
  private static final double BYTES_PER_SECOND = 2e9;
  private static final int SMALLEST_BLOCK = 128;

  /** A gain of less than this is not worth more traffic. */
  private static final double WORTHWHILE = 0.98;

  /** The search ends once a forecast is this much worse than the best. */
  private static final double PAST_THE_BEST = 1.15;

  private ClusterPlanner() {}

  /** The budget is that of one worker. */
  public static ExecutionPlan plan(
      Problem problem, Schedule schedule, long budget, Optional<Integer> blocks, int workers) {
    ExecutionPlan best = Planner.plan(problem, schedule, budget, blocks);
    if (blocks.isPresent() || problem.order() == 0) {
      return best;
    }
    double rate =
        FLOPS_PER_SECOND_PER_THREAD
            * problem.threads()
            * Double.BYTES
            / problem.precision().bytes();
    Forecast.Workers nominal = new Forecast.Workers(workers, rate, BYTES_PER_SECOND);
    double least = Forecast.of(best, nominal).seconds();
    double previous = Double.POSITIVE_INFINITY;
    int most = Math.max(best.blocks(), problem.order() / SMALLEST_BLOCK);
    for (int count = best.blocks(); count <= most; count += 1 + count / 10) {
      ExecutionPlan candidate = Planner.plan(problem, schedule, budget, Optional.of(count));
      double seconds = Forecast.of(candidate, nominal).seconds();
      if (seconds < WORTHWHILE * least) {
        best = candidate;
        least = seconds;
      } else if (seconds > previous && seconds > PAST_THE_BEST * least) {
        break;
      }
      previous = seconds;
    }
    return best;
  }
}
