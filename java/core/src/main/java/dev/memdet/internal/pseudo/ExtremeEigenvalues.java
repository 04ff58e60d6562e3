package dev.memdet.internal.pseudo;

import dev.memdet.Factor;
import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.Remedy;
import dev.memdet.internal.blas.SmallProblems;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.input.Operand;
import dev.memdet.internal.tile.Magnitudes;
import dev.memdet.internal.tile.Vectors;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;

/** The two ends of the spectrum of a positive definite matrix, by iteration. */
final class ExtremeEigenvalues {
  private static final int POWER_STEPS = 12;
  private static final int SUBSPACE_STEPS = 5;

  private ExtremeEigenvalues() {}

  /** The largest, to a few percent. */
  static double largest(MatrixSource matrix, Meter meter) {
    Operand operand = new Operand(matrix, Options.defaults(), meter);
    double[] x = new Random(0).doubles(matrix.order()).toArray();
    double[] column = new double[x.length];
    for (int step = 0; step < POWER_STEPS; step++) {
      meter.checkCancelled();
      double[] unit = x.clone();
      Vectors.scale(1 / Magnitudes.norm(x), unit);
      Arrays.setAll(
          x,
          j -> {
            operand.readColumn(j, column);
            return Vectors.dot(column, unit);
          });
    }
    return Magnitudes.norm(x);
  }

  /** The smallest, in ascending order: all those up to a limit, and the next if there is one. */
  static double[] smallest(Factor factor, double limit, long room) {
    int order = factor.logDet().order();
    for (int count = Math.min(order, 4); ; count = Math.min(order, 4 * count)) {
      if (count > 4 && 3L * count * order * Double.BYTES > room) {
        throw Failures.resource(
                "Too many eigenvalues are just below the threshold for the budget. Raise it (%s),"
                    + " or lower the threshold (%s).",
                Remedy.MAX_MEMORY, Remedy.RANK_THRESHOLD)
            .needing(3L * count * order * Double.BYTES);
      }
      double[] values = ritzValues(factor, count);
      if (count == order || values[count / 2] > limit) {
        return values;
      }
    }
  }

  private static double[] ritzValues(Factor factor, int count) {
    Random random = new Random(count);
    double[][] basis = new double[count][];
    Arrays.setAll(basis, _ -> random.doubles(factor.logDet().order(), -1, 1).toArray());
    for (int step = 0; step < SUBSPACE_STEPS; step++) {
      basis = factor.solve(basis);
      Vectors.orthonormalize(basis);
    }
    double[][] solved = factor.solve(basis);
    double[][] projected =
        Stream.of(basis)
            .map(q -> Stream.of(solved).mapToDouble(x -> Vectors.dot(q, x)).toArray())
            .toArray(double[][]::new);
    return Arrays.stream(SmallProblems.eigen(projected).values())
        .map(value -> 1 / Math.abs(value))
        .sorted()
        .toArray();
  }
}
