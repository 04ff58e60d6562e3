package dev.memdet.internal.estimate.slq;

import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.input.Operand;
import dev.memdet.internal.kernel.KdTree;
import dev.memdet.internal.plan.Problem;
import dev.memdet.internal.run.Device;
import dev.memdet.internal.run.Machine;
import dev.memdet.internal.run.Planning;

/** The seconds that the routes to a determinant would take, from short timings on this machine. */
public record Costs(double exact, double float32, double pass, double vecchia) {
  private static final int SAMPLE = 256;

  /** Thin products reach about this share of the rate of square ones. */
  private static final double THIN_EFFICIENCY = 0.5;

  private static final double SECONDS_PER_JOINT = 15e-6;

  static Costs measure(MatrixSource matrix, Options options, Team team) {
    double m = matrix.order();
    Problem problem =
        Planning.problem(matrix, options)
            .on(team.size(), false, Device.budget(matrix.order(), options));
    double rate = Machine.flopsPerSecond(problem);
    double read =
        m
            * m
            / 2
            * secondsPerEntry(matrix, options)
            / (matrix.isThreadSafe() && !matrix.prefersSquares() ? team.size() : 1);
    double load = matrix.isSymmetric() || options.triangle().isPresent() ? read : 2 * read;
    double arithmetic = m * m * m / 3 / rate;
    boolean cached = m * m / 2 * Double.BYTES < Planning.room(matrix, options) / 2.0;
    double search = KdTree.suits(matrix) ? 0 : load + 2 * read;
    return new Costs(
        load + arithmetic,
        load + arithmetic / 2,
        (cached ? read / 4 : read)
            + 2 * m * m * BoundedSampler.FIRST_PROBES / (THIN_EFFICIENCY * rate),
        search + m * SECONDS_PER_JOINT / team.size());
  }

  /** The best of a few blocks, since the first are read by code that is not yet compiled. */
  private static double secondsPerEntry(MatrixSource matrix, Options options) {
    Operand operand = new Operand(matrix, options, Meter.unobserved());
    int size = Math.min(matrix.order(), SAMPLE);
    int length = Math.min(matrix.order(), matrix.prefersSquares() ? SAMPLE : 8 * SAMPLE);
    int lines = size * size / length;
    double[] block = new double[lines * length];
    long best = Long.MAX_VALUE;
    long deadline = System.nanoTime() + 200_000_000;
    for (int i = 0; i < 40 && (i < 2 || System.nanoTime() < deadline); i++) {
      int first = (int) ((matrix.order() - lines) * (long) i / 40);
      long start = System.nanoTime();
      operand.read(new Range(first, first + lines), Range.upTo(length), block);
      best = Math.min(best, System.nanoTime() - start);
    }
    return best / 1e9 / block.length;
  }
}
