package dev.memdet.internal.estimate.flodance;

import dev.memdet.LogDet;
import dev.memdet.MatrixSource;
import dev.memdet.MemdetException;
import dev.memdet.Options;
import dev.memdet.ProgressListener;
import dev.memdet.Schedule;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.index.Partition;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.input.DiagonalBlock;
import dev.memdet.internal.solve.DeviceFallback;
import dev.memdet.internal.solve.StoredFactor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The increment that each point would have if it came last, which is −ln det of its block of the
 * inverse. So n points give n samples of the n-th increment, where their one order gives one. Each
 * level does that within smaller parts: the whole sample, its halves, quarters and eighths.
 */
final class HeldOutIncrements {
  private static final int LEVELS = 4;
  static final int FEWEST_POINTS = 4 << (LEVELS - 1);

  /** The work of all levels over that of the first: a part of half the size takes an eighth. */
  private static final double ALL_LEVELS = 1 + 1 / 4.0 + 1 / 16.0 + 1 / 64.0;

  private final MatrixSource matrix;
  private final int points;
  private final int outputs;
  private final Options options;
  private final List<double[]> levels = new ArrayList<>();
  private final LogDet exact;
  private double flops;
  private double done;

  HeldOutIncrements(MatrixSource matrix, int points, int outputs, Options options) {
    this.matrix = matrix;
    this.points = points;
    this.outputs = outputs;
    this.options = options;
    levels.add(new double[points]);
    exact = measure(Range.upTo(points));
    try {
      for (int level = 1; level < LEVELS && isFinite(); level++) {
        levels.add(new double[points]);
        Partition parts = Partition.even(points, 1 << level);
        for (int part = 0; part < parts.count(); part++) {
          measure(parts.get(part));
        }
      }
    } catch (MemdetException e) {
      // A part of an indefinite matrix may need pivoting where the whole did not.
      if (e.kind() != MemdetException.Kind.NUMERICAL) {
        throw e;
      }
      Arrays.fill(levels.getLast(), Double.NaN);
    }
    options.progress().onProgress(1);
  }

  /** The whole sample's factorization. */
  LogDet exact() {
    return exact;
  }

  /** None, if some part is singular. */
  List<double[]> levels() {
    return isFinite() ? levels : List.of();
  }

  double flops() {
    return flops;
  }

  private LogDet measure(Range part) {
    DiagonalBlock block =
        new DiagonalBlock(matrix, new Range(part.start() * outputs, part.end() * outputs));
    double share = Math.pow((double) part.size() / points, 3) / ALL_LEVELS / 2;
    Options own = block.inOrder(options).withSchedule(Schedule.DEFAULT).withProgress(next(share));
    // A checkpoint holds one factorization.
    try (StoredFactor factor =
        part.size() == points
            ? DeviceFallback.factor(block, own)
            : StoredFactor.temporary(block, own)) {
      Meter meter = new Meter(next(share), options.cancellation());
      double[] minors = factor.inverseMinors(outputs, meter);
      for (int i = 0; i < minors.length; i++) {
        levels.getLast()[part.start() + i] = -minors[i];
      }
      flops += (double) factor.logDet().report().flops() + (double) meter.flops();
      return factor.logDet();
    }
  }

  /** Shows the progress of the next piece of work as this share of the whole. */
  private ProgressListener next(double share) {
    double before = done;
    done += share;
    return fraction -> options.progress().onProgress(Math.min(1, before + share * fraction));
  }

  private boolean isFinite() {
    return levels.stream().flatMapToDouble(Arrays::stream).allMatch(Double::isFinite);
  }
}
