package dev.memdet.internal.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.memdet.Factorization;
import dev.memdet.Precision;
import dev.memdet.Schedule;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ForecastTest {
  private static final double RATE = 1e9;

  private static ExecutionPlan plan(
      Factorization kind, int order, Optional<Integer> blocks, int workers) {
    Problem problem = new Problem(order, kind, Precision.FLOAT64, 8, true, 1, 0, true, 0);
    return ClusterPlanner.plan(problem, Schedule.DEFAULT, 64_000_000_000L, blocks, workers);
  }

  private static Forecast forecast(ExecutionPlan plan, int workers, double bytesPerSecond) {
    return Forecast.of(plan, new Forecast.Workers(workers, RATE, bytesPerSecond));
  }

  @ParameterizedTest
  @EnumSource(names = {"CHOLESKY", "LU"})
  void theStepsAddUpToThePlanAndNeedOnlyEarlierOnes(Factorization kind) {
    ExecutionPlan plan = plan(kind, 10_007, Optional.of(13), 1);
    StepGraph graph = plan.graph();
    List<StepGraph.Cost> costs =
        IntStream.rangeClosed(0, graph.last()).mapToObj(graph::cost).toList();
    assertThat(costs.stream().mapToDouble(StepGraph.Cost::flops).sum())
        .isCloseTo(plan.flops(), withinPercentage(1e-9));
    assertThat(8 * costs.stream().mapToDouble(StepGraph.Cost::entries).sum())
        .isCloseTo(
            (double) plan.traffic().bytesRead() + (double) plan.traffic().bytesWritten(),
            withinPercentage(3));
    for (int step = 1; step <= graph.last(); step++) {
      int[] parents = graph.parents(step).stream().mapToInt(StepGraph.Parent::step).toArray();
      assertThat(graph.inputs(step).toArray()).isSorted().contains(parents).doesNotContain(step);
    }
  }

  /** After the first diagonal tile, each column adds a solve, an update and a factorization. */
  @Test
  void theCriticalPathOfFewLargeTilesHasItsClosedForm() {
    double cube = Math.pow(50_000, 3) / RATE;
    Forecast forecast =
        forecast(
            plan(Factorization.CHOLESKY, 150_000, Optional.of(3), 1), 1, Double.POSITIVE_INFINITY);
    assertThat(forecast.seconds()).isCloseTo(9 * cube, withinPercentage(1));
    // Tile (2, 1) waits for (1, 0), and then has an update and a solve to do.
    assertThat(forecast.criticalPathSeconds())
        .isCloseTo((1 / 3.0 + 1 + 3 + 4 / 3.0) * cube, withinPercentage(1));
  }

  @ParameterizedTest
  @EnumSource(names = {"CHOLESKY", "LU"})
  void moreWorkersGetSmallerBlocksAndNeverBeatTheBounds(Factorization kind) {
    int size = Integer.MAX_VALUE;
    for (int workers : new int[] {2, 16, 128}) {
      ExecutionPlan plan = plan(kind, 200_000, Optional.empty(), workers);
      Forecast free = forecast(plan, workers, Double.POSITIVE_INFINITY);
      assertThat(plan.blockSize()).isLessThan(size);
      assertThat(free.seconds())
          .isBetween(
              Math.max(free.workSeconds(), free.criticalPathSeconds()), 1.5 * free.workSeconds());
      assertThat(forecast(plan, workers, 1e3).seconds())
          .isGreaterThanOrEqualTo(free.bytes() / 1e3 / workers);
      size = plan.blockSize();
    }
  }
}
