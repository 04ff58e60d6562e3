package dev.memdet.internal.estimate.flodance;

import dev.memdet.MatrixSource;
import dev.memdet.MemdetException;
import dev.memdet.Options;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.input.SymmetricEntries;
import dev.memdet.internal.tile.Vectors;
import java.util.Arrays;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/** Looks for the two ways in which a matrix's rows most often fail to be those of random points. */
final class ExchangeCheck {
  private static final int COMPARED = 64;
  private static final int LONGEST_PERIOD = 100;

  private ExchangeCheck() {}

  /**
   * Whether the points after the sample are unlike those in it, as sorted ones are. Each point is
   * scored by its strongest correlation with the sample, and Wilcoxon's test compares the two
   * groups.
   */
  static boolean looksSorted(MatrixSource matrix, int samples, int outputs, Options options) {
    int points = matrix.order() / outputs;
    int count = Math.min(COMPARED, Math.min(samples, points - samples));
    if (count < COMPARED / 4) {
      return false;
    }
    SymmetricEntries entries = new SymmetricEntries(matrix, options, Meter.unobserved());
    try {
      double[] roots =
          IntStream.range(0, samples)
              .mapToDouble(point -> root(entries, point * outputs))
              .toArray();
      double[] inside =
          IntStream.range(0, count)
              .mapToDouble(k -> score(entries, (int) ((k + 0.5) * samples / count), outputs, roots))
              .toArray();
      double[] outside =
          IntStream.range(0, count)
              .mapToDouble(k ->
                  score(
                      entries,
                      samples + (int) ((k + 0.5) * (points - samples) / count),
                      outputs,
                      roots))
              .toArray();
      double wins =
          Arrays.stream(inside)
              .map(a -> Arrays.stream(outside).map(b -> Math.signum(a - b) / 2).sum())
              .sum();
      return Math.abs(wins) > 4.5 * count * Math.sqrt((2 * count + 1) / 12.0);
    } catch (MemdetException e) {
      // Only the sample need have been computed.
      return false;
    }
  }

  /**
   * The period of the determinant ratios, if an analysis of their variance leaves no doubt of one.
   */
  static OptionalInt period(double[] observed) {
    double[] changes =
        IntStream.range(Math.max(2, observed.length / 4), observed.length)
            .mapToDouble(i -> observed[i] - 2 * observed[i - 1] + observed[i - 2])
            .toArray();
    double mean = Arrays.stream(changes).average().orElse(0);
    double total = Arrays.stream(changes).map(change -> (change - mean) * (change - mean)).sum();
    OptionalInt best = OptionalInt.empty();
    double strongest = 0;
    for (int period = 2; period <= Math.min(LONGEST_PERIOD, changes.length / 3); period++) {
      double[] sums = new double[period];
      for (int i = 0; i < changes.length; i++) {
        sums[i % period] += changes[i] - mean;
      }
      double between = Vectors.dot(sums, sums) / Math.ceilDiv(changes.length, period);
      double ratio =
          between
              / (period - 1)
              / (1e-6 + Math.max(0, total - between) / (changes.length - period));
      if (ratio > Math.max(strongest, 10 + 30.0 / (period - 1))) {
        strongest = ratio;
        best = OptionalInt.of(period);
      }
    }
    return best;
  }

  private static double score(SymmetricEntries entries, int point, int outputs, double[] roots) {
    double strongest = 0;
    double[] line = new double[Math.min(roots.length, 4096) * outputs];
    for (int first = 0; first < roots.length; first += line.length / outputs) {
      int end = Math.min(roots.length, first + line.length / outputs);
      entries.read(
          new Range(first * outputs, end * outputs),
          new Range(point * outputs, point * outputs + 1),
          line);
      for (int other = first; other < end; other++) {
        strongest =
            other == point
                ? strongest
                : Math.max(strongest, Math.abs(line[(other - first) * outputs]) / roots[other]);
      }
    }
    return strongest / root(entries, point * outputs);
  }

  private static double root(SymmetricEntries entries, int row) {
    double[] entry = new double[1];
    entries.read(new Range(row, row + 1), new Range(row, row + 1), entry);
    return Math.sqrt(Math.abs(entry[0]));
  }
}
