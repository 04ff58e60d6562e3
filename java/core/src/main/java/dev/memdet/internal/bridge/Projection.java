package dev.memdet.internal.bridge;

import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.Plan;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.plan.ClusterPlanner;
import dev.memdet.internal.plan.ExecutionPlan;
import dev.memdet.internal.plan.Forecast;
import dev.memdet.internal.plan.Problem;
import dev.memdet.internal.run.Machine;
import dev.memdet.internal.run.Planning;
import java.util.Optional;

/**
 * A cluster's plan and its {@link Forecast}, for nodes whose cores are like this machine's. The
 * options are those of one node, which runs one task at a time. The bandwidth is that of the shared
 * file system, in bytes a second.
 */
public record Projection(
    Plan plan,
    double seconds,
    double workSeconds,
    double criticalPathSeconds,
    double bytesPerSecond) {
  public static Projection of(int order, Options options, int nodes, double bandwidth) {
    return of(Planning.problem(order, options), options, nodes, bandwidth);
  }

  public static Projection of(MatrixSource matrix, Options options, int nodes, double bandwidth) {
    return of(Planning.problem(matrix, options), options, nodes, bandwidth);
  }

  private static Projection of(Problem matrix, Options options, int nodes, double bandwidth) {
    Problem problem =
        matrix.on(options.threads().orElseGet(() -> Team.size(Optional.empty())), true, 0);
    ExecutionPlan plan =
        ClusterPlanner.plan(
            problem, options.schedule(), Planning.budget(options), options.blocks(), nodes);
    Forecast forecast =
        Forecast.of(
            plan, new Forecast.Workers(nodes, Machine.flopsPerSecond(problem), bandwidth / nodes));
    return new Projection(
        plan,
        forecast.seconds(),
        forecast.workSeconds(),
        forecast.criticalPathSeconds(),
        forecast.bytes() / forecast.seconds());
  }
}
