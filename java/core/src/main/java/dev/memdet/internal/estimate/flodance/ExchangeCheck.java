package dev.memdet.internal.estimate.flodance;

import dev.memdet.MatrixSource;
import dev.memdet.MemdetException;
import dev.memdet.Options;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.input.SymmetricEntries;
import dev.memdet.internal.tile.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/** Looks for the two ways in which a matrix's rows most often fail to be those of random points. */
final class ExchangeCheck {
  private static final int COMPARED = 64;
  private static final int LONGEST_PERIOD = 100;

  private ExchangeCheck() {}

  /**
   * Whether the points look sorted. Those of the sample then have their strongest correlations with
   * points near them in the order. And if the rest may be read, theirs with the sample are weaker
   * than the sample's own, which Wilcoxon's test shows.
   */
  static boolean looksSorted(
      MatrixSource matrix, int samples, int outputs, boolean readsBeyond, Options options) {
    int later = readsBeyond ? matrix.order() / outputs - samples : 0;
    int count = Math.min(COMPARED, samples);
    SymmetricEntries entries = new SymmetricEntries(matrix, options, Meter.unobserved());
    double[] roots =
        IntStream.range(0, samples).mapToDouble(point -> root(entries, point * outputs)).toArray();
    List<Match> inside =
        IntStream.range(0, count)
            .mapToObj(k -> match(entries, (int) ((k + 0.5) * samples / count), outputs, roots))
            .toList();
    if (inside.stream()
            .filter(match -> match.strength() > 0 && match.distance() < samples / 8)
            .count()
        > 0.25 * count + 2.5 * Math.sqrt(count)) {
      return true;
    }
    if (later < count) {
      return false;
    }
    try {
      List<Match> outside =
          IntStream.range(0, count)
              .mapToObj(
                  k -> match(entries, samples + (int) ((k + 0.5) * later / count), outputs, roots))
              .toList();
      double wins =
          inside.stream()
              .mapToDouble(a ->
                  outside.stream()
                      .mapToDouble(b -> Math.signum(a.strength() - b.strength()) / 2)
                      .sum())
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

  /** A point's strongest correlation with the sample, and how far away in the order that is. */
  private record Match(double strength, int distance) {}

  private static Match match(SymmetricEntries entries, int point, int outputs, double[] roots) {
    double strongest = 0;
    int distance = 0;
    double[] line = new double[Math.min(roots.length, 4096) * outputs];
    for (int first = 0; first < roots.length; first += line.length / outputs) {
      int end = Math.min(roots.length, first + line.length / outputs);
      entries.read(
          new Range(first * outputs, end * outputs),
          new Range(point * outputs, point * outputs + 1),
          line);
      for (int other = first; other < end; other++) {
        double strength = Math.abs(line[(other - first) * outputs]) / roots[other];
        if (other != point && strength > strongest) {
          strongest = strength;
          distance = Math.abs(other - point);
        }
      }
    }
    return new Match(strongest / root(entries, point * outputs), distance);
  }

  private static double root(SymmetricEntries entries, int row) {
    double[] entry = new double[1];
    entries.read(new Range(row, row + 1), new Range(row, row + 1), entry);
    return Math.sqrt(Math.abs(entry[0]));
  }
}
