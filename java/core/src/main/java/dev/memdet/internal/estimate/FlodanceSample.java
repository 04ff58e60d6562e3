package dev.memdet.internal.estimate;

import dev.memdet.LogDet;
import dev.memdet.MatrixSource;
import dev.memdet.Memdet;
import dev.memdet.Options;
import dev.memdet.Warning;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.input.DiagonalBlock;
import dev.memdet.internal.kernel.GramKernel;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What FLODANCE knows of a kernel.
 *
 * @param observed ℓₙ for n from 1 to the size of the sample
 * @param heldOut the levels of {@link HeldOutIncrements}, or none
 * @param rank a bound on the kernel's rank
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record FlodanceSample(
    double[] observed,
    int outputs,
    List<double[]> heldOut,
    long rank,
    List<Warning> warnings,
    double flops) {
  /** From ln |det| of the leading submatrices of every order. */
  public static FlodanceSample ofMinors(double[] minors, int outputs) {
    return new FlodanceSample(
        everyPoint(minors, outputs), outputs, List.of(), Long.MAX_VALUE, List.of(), 0);
  }

  /** From the leading points of a matrix. Holding each out takes 2.7 times the flops in all. */
  public static FlodanceSample ofMatrix(
      MatrixSource matrix, int points, int outputs, boolean holdOut, Options options) {
    DiagonalBlock sample = new DiagonalBlock(matrix, Range.upTo(points * outputs));
    long rank = matrix instanceof GramKernel gram ? gram.jacobian().columns() : Long.MAX_VALUE;
    if (options.diagonalShift().filter(shift -> shift.length != matrix.order()).isPresent()) {
      throw Failures.input(
          "The diagonal shift must have one entry for each of the matrix's %d rows.",
          matrix.order());
    }
    if (!holdOut || points < HeldOutIncrements.FEWEST_POINTS) {
      LogDet exact = Memdet.logDet(sample, sample.inOrder(options));
      return new FlodanceSample(
          everyPoint(exact.leadingLogAbsDets(), outputs),
          outputs,
          List.of(),
          rank,
          exact.warnings(),
          (double) exact.report().flops());
    }
    HeldOutIncrements increments = new HeldOutIncrements(matrix, points, outputs, options);
    LogDet exact = increments.exact();
    return new FlodanceSample(
        everyPoint(exact.leadingLogAbsDets(), outputs),
        outputs,
        increments.levels(),
        rank,
        exact.warnings(),
        increments.flops());
  }

  private static double[] everyPoint(double[] minors, int outputs) {
    return IntStream.rangeClosed(1, minors.length / outputs)
        .mapToDouble(n -> minors[n * outputs - 1])
        .toArray();
  }
}
