package dev.memdet.formats.internal.text;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Counts the significant digits of decimals, to tell whether they were rounded when written. */
final class Digits {
  /** Shorter numbers are as likely to be exact, and longer ones hold all of a double. */
  private static final int FEWEST = 4;

  private static final int MOST = 14;

  /** So many numbers must be as long, give or take a digit, for that to be the writer's format. */
  private static final int EVIDENCE = 9;

  private final long[] counts = new long[MOST + 2];

  /** Takes in a number that is not written as a whole one. */
  void add(int significant) {
    counts[Math.min(significant, MOST + 1)]++;
  }

  void add(String number) {
    int significant = 0;
    for (int i = 0; i < number.length() && !Character.isLetter(number.charAt(i)); i++) {
      significant +=
          Character.isDigit(number.charAt(i)) && (significant > 0 || number.charAt(i) != '0')
              ? 1
              : 0;
    }
    add(Survey.isWhole(number) ? 0 : significant);
  }

  void add(Digits other) {
    Arrays.setAll(counts, i -> counts[i] + other.counts[i]);
  }

  /** The typical relative error of the longest numbers, or 0. */
  double roundoff() {
    int longest = IntStream.range(0, counts.length).filter(i -> counts[i] > 0).max().orElse(0);
    return longest >= FEWEST && longest <= MOST && counts[longest] + counts[longest - 1] >= EVIDENCE
        ? 2 * Math.pow(10, -longest)
        : 0;
  }
}
