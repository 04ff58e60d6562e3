package dev.memdet.internal.estimate.flodance;

import dev.memdet.LogDet;
import dev.memdet.MatrixSource;
import dev.memdet.Memdet;
import dev.memdet.Options;
import dev.memdet.Remedy;
import dev.memdet.Warning;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.input.ArraySource;
import dev.memdet.internal.input.DiagonalBlock;
import dev.memdet.internal.input.SegmentSource;
import dev.memdet.internal.kernel.GramKernel;
import dev.memdet.internal.kernel.StationaryKernel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What FLODANCE knows of a kernel.
 *
 * @param observed ℓₙ for n from 1 to the size of the sample
 * @param heldOut the levels of {@link HeldOutIncrements}, or none
 * @param rank a bound on the kernel's rank
 * @param shift the least that was added to the diagonal
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record FlodanceSample(
    double[] observed,
    int outputs,
    List<double[]> heldOut,
    long rank,
    double shift,
    List<Warning> warnings,
    double flops) {
  /** From ln |det| of the leading submatrices of every order. */
  public static FlodanceSample ofMinors(double[] minors, int outputs) {
    return new FlodanceSample(
        everyPoint(minors, outputs), outputs, List.of(), Long.MAX_VALUE, 0, List.of(), 0);
  }

  /** From the leading points of a matrix. Holding each out takes 2.7 times the flops in all. */
  public static FlodanceSample ofMatrix(
      MatrixSource matrix,
      int points,
      int outputs,
      boolean holdOut,
      boolean mayReadAll,
      Options options) {
    DiagonalBlock sample = new DiagonalBlock(matrix, Range.upTo(points * outputs));
    long rank = matrix instanceof GramKernel gram ? gram.jacobian().columns() : Long.MAX_VALUE;
    if (options.diagonalShift().filter(shift -> shift.length != matrix.order()).isPresent()) {
      throw Failures.input(
          "The diagonal shift must have one entry for each of the matrix's %d rows.",
          matrix.order());
    }
    HeldOutIncrements increments =
        holdOut && points >= HeldOutIncrements.FEWEST_POINTS
            ? new HeldOutIncrements(matrix, points, outputs, options)
            : null;
    LogDet exact =
        increments == null ? Memdet.logDet(sample, sample.inOrder(options)) : increments.exact();
    List<Warning> warnings = new ArrayList<>(matrix.warnings());
    warnings.addAll(exact.warnings());
    boolean complete =
        matrix instanceof StationaryKernel
            || matrix instanceof GramKernel
            || matrix instanceof ArraySource
            || matrix instanceof SegmentSource;
    if (ExchangeCheck.looksSorted(matrix, points, outputs, mayReadAll || complete, options)) {
      warnings.add(
          Failures.warning(
              Warning.Kind.ASSUMPTION_FAILS,
              "The points are not in random order: the leading %d look sorted, as in a time series"
                  + " or a grid. Trust neither the estimate nor its interval. Shuffle the points,"
                  + " or use %s.",
              points,
              Remedy.ESTIMATE_WITHIN));
    }
    double shift =
        options.shift()
            + options
                .diagonalShift()
                .flatMap(added -> Arrays.stream(added).boxed().min(Double::compare))
                .orElse(0.0);
    return new FlodanceSample(
        everyPoint(exact.leadingLogAbsDets(), outputs),
        outputs,
        increments == null ? List.of() : increments.levels(),
        rank,
        shift,
        warnings,
        increments == null ? (double) exact.report().flops() : increments.flops());
  }

  private static double[] everyPoint(double[] minors, int outputs) {
    return IntStream.rangeClosed(1, minors.length / outputs)
        .mapToDouble(n -> minors[n * outputs - 1])
        .toArray();
  }
}
