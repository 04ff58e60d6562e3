package dev.memdet.internal.plan;

import dev.memdet.Factorization;
import dev.memdet.Remedy;
import dev.memdet.Schedule;
import dev.memdet.internal.host.Failures;
import java.util.Optional;

/** Turns a problem and a budget into a plan. It looks at nothing else. */
public final class Planner {
  /** A matrix of this order has 800 TB. The limit keeps every count within a long. */
  private static final int LARGEST_ORDER = 10_000_000;

  /** Pivots, magnitudes, probe vectors and LDL's workspace, for each row. */
  private static final long BOOKKEEPING_PER_ROW = 256;

  private static final long BOOKKEEPING_PER_TILE_ROW = 768;

  /** OpenBLAS's packing buffers, for each thread beyond those that the fixed overhead covers. */
  private static final long BOOKKEEPING_PER_THREAD = 1_500_000;

  private static final int FREE_THREADS = 16;

  /** Further threads get at most one part in so many of the budget. */
  private static final int THREADS_SHARE = 4;

  /** This much bookkeeping is part of the process's fixed overhead. The rest is charged. */
  private static final long FREE_BOOKKEEPING = 24_000_000;

  private Planner() {}

  /** So many threads, or fewer if the budget has no room for their buffers. */
  public static int threads(int wanted, long budget) {
    return (int) Math.min(wanted, FREE_THREADS + budget / THREADS_SHARE / BOOKKEEPING_PER_THREAD);
  }

  /** Plans, or says what budget it would take. */
  public static ExecutionPlan plan(
      Problem problem, Schedule schedule, long budget, Optional<Integer> blocks) {
    if (problem.order() < 0 || problem.order() > LARGEST_ORDER) {
      throw Failures.input(
          "The order must be from 0 to %d, not %d.", LARGEST_ORDER, problem.order());
    }
    int size = problem.precision().bytes();
    long tile = Math.min(problem.order(), (long) Math.sqrt((double) budget / size));
    long entries = Math.max(0, budget - bookkeeping(problem, tile, budget)) / size;
    Tiling tiling = tiling(problem, schedule, entries, blocks);
    if (tiling.memory() > entries) {
      throw tooSmall(problem, tiling, budget, blocks.isPresent());
    }
    Problem planned =
        problem.on(threads(problem.threads(), budget), problem.keep(), problem.deviceBytes());
    return problem.deviceBytes() == 0
        ? new ExecutionPlan(planned, tiling, budget)
        : forDevice(planned, schedule, budget, entries, blocks);
  }

  /** Shrinks the tiles until their twins fit the device, and the pinned buffers fit beside them. */
  private static ExecutionPlan forDevice(
      Problem problem, Schedule schedule, long budget, long entries, Optional<Integer> blocks) {
    for (long room = Math.min(entries, 4L * problem.order() * problem.order() + 64);
        ;
        room = room / 10 * 9) {
      ExecutionPlan plan =
          new ExecutionPlan(problem, tiling(problem, schedule, room, blocks), budget);
      if (plan.memoryBytes() <= entries * problem.precision().bytes()
          && plan.deviceMemoryBytes() <= problem.deviceBytes()) {
        return plan;
      }
      if (room == 0) {
        throw Failures.resource(
            "Budgets of %s and of %s on the device are too small: order %d needs at least %s and"
                + " %s. Raise them (%s, %s).",
            Failures.size(budget),
            Failures.size(problem.deviceBytes()),
            problem.order(),
            Failures.size(plan.memoryBytes()),
            Failures.size(plan.deviceMemoryBytes()),
            Remedy.MAX_MEMORY,
            Remedy.MAX_DEVICE_MEMORY);
      }
    }
  }

  private static Tiling tiling(
      Problem problem, Schedule schedule, long entries, Optional<Integer> blocks) {
    // An empty matrix is never factored, so any plan that is valid will do.
    int order = Math.max(1, problem.order());
    int count = Math.min(order, blocks.orElse(0));
    if (schedule == Schedule.PAPER && problem.keep()) {
      throw Failures.input(
          "The paper's schedule overwrites its blocks, so it can neither resume nor keep its"
              + " factor. Use %s.",
          Remedy.DEFAULT_SCHEDULE);
    }
    if (schedule == Schedule.PAPER) {
      return count > 0
          ? new PaperGrid(order, count, problem.isSymmetric())
          : PaperGrid.within(order, entries, problem.isSymmetric());
    }
    if (problem.isSymmetric()) {
      boolean pivoted = problem.factorization() == Factorization.LDL && problem.deviceBytes() == 0;
      return count > 0
          ? TileGrid.of(order, count, entries, problem.keep())
          : TileGrid.within(order, entries, problem.keep(), pivoted);
    }
    return count > 0
        ? Slabs.of(order, count, entries, problem.keep())
        : Slabs.within(order, entries, problem.keep());
  }

  private static long bookkeeping(Problem problem, long tile, long budget) {
    long forThreads = BOOKKEEPING_PER_THREAD * Math.max(0, problem.threads() - FREE_THREADS);
    return problem.sourceBytes()
        + Math.max(
            0,
            BOOKKEEPING_PER_ROW * problem.order()
                + Math.min(forThreads, budget / THREADS_SHARE)
                + BOOKKEEPING_PER_TILE_ROW * tile
                - FREE_BOOKKEEPING);
  }

  private static RuntimeException tooSmall(
      Problem problem, Tiling smallest, long budget, boolean forced) {
    int size = problem.precision().bytes();
    long needed = smallest.memory() * size;
    // Bookkeeping grows with the budget, but far more slowly, so this settles.
    for (int i = 0; i < 32; i++) {
      long tile = Math.min(problem.order(), (long) Math.sqrt((double) needed / size) + 1);
      needed = smallest.memory() * size + bookkeeping(problem, tile, needed);
    }
    return Failures.resource(
            "A memory budget of %s is too small: order %d%s needs at least %s. Raise it (%s)%s.",
            Failures.size(budget),
            problem.order(),
            forced ? " in " + smallest.blocks().count() + " blocks" : "",
            Failures.size(needed),
            Remedy.MAX_MEMORY,
            forced ? ", or use more blocks (" + Remedy.BLOCKS + ")" : "")
        .needing(needed);
  }
}
