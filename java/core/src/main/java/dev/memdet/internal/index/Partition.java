package dev.memdet.internal.index;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Cuts the indices from 0 to some length into consecutive parts. */
public final class Partition {
  private static final int SMALLEST_ALIGNED = 1024;

  private final int[] cuts;

  private Partition(int[] cuts) {
    this.cuts = cuts;
  }

  /** Parts whose sizes differ by one at most. */
  public static Partition even(int length, int parts) {
    int[] cuts = new int[parts + 1];
    for (int i = 1; i <= parts; i++) {
      cuts[i] = (int) Math.ceilDiv((long) length * i, parts);
    }
    return new Partition(cuts);
  }

  /**
   * The same, but large parts start at multiples of 16. A tile's columns then start on cache lines,
   * which makes its products about 2% faster.
   */
  public static Partition aligned(int length, int parts) {
    int[] cuts = even(length, parts).cuts;
    for (int i = 1; i < parts && length / parts >= SMALLEST_ALIGNED; i++) {
      cuts[i] &= -16;
    }
    return new Partition(cuts);
  }

  /** Each part, cut evenly into pieces of at most {@code size}. */
  public Partition refined(int size) {
    int total = 0;
    for (int i = 0; i < count(); i++) {
      total += Math.ceilDiv(get(i).size(), size);
    }
    int[] finer = new int[total + 1];
    int next = 1;
    for (int i = 0; i < count(); i++) {
      Range part = get(i);
      int pieces = Math.ceilDiv(part.size(), size);
      for (int k = 1; k <= pieces; k++) {
        finer[next++] = part.start() + (int) Math.ceilDiv((long) part.size() * k, pieces);
      }
    }
    return new Partition(finer);
  }

  /** Runs of at most {@code parts} consecutive parts, joined. */
  public Partition grouped(int parts) {
    int groups = Math.ceilDiv(count(), parts);
    int[] coarser = even(count(), groups).cuts;
    Arrays.setAll(coarser, i -> cuts[coarser[i]]);
    return new Partition(coarser);
  }

  public int count() {
    return cuts.length - 1;
  }

  public int length() {
    return cuts[count()];
  }

  public Range get(int part) {
    return new Range(cuts[part], cuts[part + 1]);
  }

  public int largest() {
    int largest = 0;
    for (int i = 0; i < count(); i++) {
      largest = Math.max(largest, cuts[i + 1] - cuts[i]);
    }
    return largest;
  }

  /** The part that holds an index, or {@link #count} for the length. */
  public int partOf(int index) {
    int found = Arrays.binarySearch(cuts, index);
    return found >= 0 ? found : -found - 2;
  }

  /** The numbers of the parts that make up a range, which must start and end at cuts. */
  public Range partsOf(Range indices) {
    return new Range(partOf(indices.start()), partOf(indices.end()));
  }

  /** Parts that end at these indices, which ascend. */
  public static Partition endingAt(IntStream ends) {
    return new Partition(IntStream.concat(IntStream.of(0), ends).toArray());
  }

  public IntStream ends() {
    return Arrays.stream(cuts).skip(1);
  }
}
