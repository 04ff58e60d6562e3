package dev.memdet.benchmarks;

import dev.memdet.Options;
import dev.memdet.estimate.BoundedEstimate;
import dev.memdet.estimate.Interval;
import dev.memdet.formats.MatrixFile;
import dev.memdet.formats.MatrixFiles;
import dev.memdet.internal.estimate.slq.Costs;
import dev.memdet.internal.estimate.slq.Ladder;
import dev.memdet.internal.estimate.slq.Subject;
import dev.memdet.internal.estimate.slq.Tolerance;
import java.nio.file.Path;
import java.util.Optional;
import java.util.StringJoiner;

/**
 * Estimates a file's log-determinant at two errors with several seeds, as if factoring were slow,
 * and prints the intervals as JSON. Small matrices then exercise the rungs that large ones take.
 */
public final class LadderSweep {
  private static final int SEEDS = 5;

  private LadderSweep() {}

  public static void main(String[] args) {
    StringJoiner runs = new StringJoiner(",", "{\"runs\":[", "]}");
    try (MatrixFile matrix = MatrixFiles.open(Path.of(args[0]))) {
      for (double perRow : new double[] {0.03, 0.003}) {
        for (int seed = 0; seed < SEEDS; seed++) {
          BoundedEstimate estimate =
              Ladder.estimate(
                  Subject.of(matrix),
                  Options.defaults(),
                  new Tolerance(perRow * matrix.order(), false),
                  seed,
                  Optional.of(new Costs(1e9, 5e8, 0, 0)));
          Interval interval = estimate.interval().orElseThrow();
          runs.add(
              "{\"perRow\":%s,\"rung\":\"%s\",\"low\":%s,\"high\":%s,\"flops\":%s}"
                  .formatted(
                      perRow,
                      estimate.isExact() ? "exact" : estimate.preconditioner(),
                      interval.low(),
                      interval.high(),
                      estimate.flops()));
        }
      }
    }
    System.out.println(runs);
  }
}
