package dev.memdet.internal.input;

import dev.memdet.internal.host.Meter;
import java.util.Arrays;
import java.util.BitSet;

/**
 * The Hungarian method on the exponents eᵢⱼ of a matrix's entries. Its dual variables have uᵢ + vⱼ
 * ≥ eᵢⱼ, with equality along the permutation whose entries have the largest product. As a scaling,
 * they leave no entry above 2, and a possible pivot of at least 1 in every row and column
 * (Olschowka and Neumaier, 1996). Scaling by rows' and columns' largest entries fails at that on
 * sparse patterns.
 */
final class HeaviestMatching {
  private static final int UNMATCHED = -1;
  private static final int UNREACHED = Integer.MAX_VALUE;

  /** The search stops after this many passes' worth of lines. The duals are valid at any time. */
  private static final int MOST_PASSES = 32;

  /** A small matrix may have so many entries read, which is enough to finish. */
  private static final long FREE_ENTRIES = 1 << 28;

  private final int order;
  private final int[] u;
  private final int[] v;
  private final int[] lineAt;
  private final Lines inOrder;
  private final Lines scattered;
  private final double[] values;
  private long readsLeft;

  HeaviestMatching(Operand operand, Meter meter) {
    order = operand.order();
    u = new int[order];
    v = new int[order];
    lineAt = new int[order];
    Arrays.fill(lineAt, UNMATCHED);
    inOrder = new Lines(operand, true, meter);
    scattered = new Lines(operand, false, meter);
    values = new double[order];
    readsLeft = Math.max((long) MOST_PASSES * order, FREE_ENTRIES / order);
    startFromLargestEntries();
    for (int line = 0; line < order; line++) {
      augment(line);
    }
  }

  int[] ofLines() {
    return u;
  }

  int[] ofPositions() {
    return v;
  }

  private void startFromLargestEntries() {
    Arrays.fill(v, Integer.MIN_VALUE);
    for (int line = 0; line < order; line++) {
      inOrder.read(line, values);
      double largest = Arrays.stream(values).map(Math::abs).max().orElseThrow();
      u[line] = largest == 0 ? 0 : Equilibration.exponent(largest);
      for (int p = 0; p < order; p++) {
        v[p] = values[p] == 0 ? v[p] : Math.max(v[p], Equilibration.exponent(values[p]) - u[line]);
      }
    }
    Arrays.setAll(v, p -> v[p] == Integer.MIN_VALUE ? 0 : v[p]);
  }

  /** Dijkstra's search for a free position, over the slacks uᵢ + vⱼ − eᵢⱼ. */
  private void augment(int root) {
    int[] distance = new int[order];
    Arrays.fill(distance, UNREACHED);
    int[] previous = new int[order];
    BitSet settled = new BitSet();
    int at = UNMATCHED;
    do {
      int line = at == UNMATCHED ? root : lineAt[at];
      (at == UNMATCHED ? inOrder : scattered).read(line, values);
      int base = at == UNMATCHED ? 0 : distance[at];
      for (int p = 0; p < order; p++) {
        int through =
            values[p] == 0 ? UNREACHED : base + u[line] + v[p] - Equilibration.exponent(values[p]);
        if (through < distance[p]) {
          distance[p] = through;
          previous[p] = at;
        }
      }
      at = nearest(distance, settled);
      if (at == UNMATCHED || (lineAt[at] != UNMATCHED && readsLeft-- <= 0)) {
        return;
      }
      settled.set(at);
    } while (lineAt[at] != UNMATCHED);

    int length = distance[at];
    u[root] -= length;
    settled.stream()
        .filter(p -> lineAt[p] != UNMATCHED)
        .forEach(p -> {
          u[lineAt[p]] -= length - distance[p];
          v[p] += length - distance[p];
        });
    for (; at != UNMATCHED; at = previous[at]) {
      lineAt[at] = previous[at] == UNMATCHED ? root : lineAt[previous[at]];
    }
  }

  /** Ties are common among exponents, and a free position ends the search. */
  private int nearest(int[] distance, BitSet settled) {
    int best = UNMATCHED;
    for (int p = settled.nextClearBit(0); p < order; p = settled.nextClearBit(p + 1)) {
      if (distance[p] != UNREACHED
          && (best == UNMATCHED
              || distance[p] < distance[best]
              || (distance[p] == distance[best]
                  && lineAt[best] != UNMATCHED
                  && lineAt[p] == UNMATCHED))) {
        best = p;
      }
    }
    return best;
  }
}
