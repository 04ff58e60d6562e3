package dev.memdet.internal.plan;

import dev.memdet.internal.index.Partition;
import dev.memdet.internal.index.Range;

/**
 * Where a kept U is stored, after L. Panel follows panel, each in blocks from the top strip down to
 * its own last row.
 */
public final class UpperLayout {
  private final LowerLayout lower;
  private final long[] offsets;

  UpperLayout(LowerLayout lower) {
    this.lower = lower;
    Partition panels = lower.panels();
    offsets = new long[panels.count() + 1];
    offsets[0] = lower.entriesBefore(panels.length());
    for (int k = 0; k < panels.count(); k++) {
      offsets[k + 1] = offsets[k] + (long) panels.get(k).end() * panels.get(k).size();
    }
  }

  public Extent extent(int strip, int panel) {
    Range columns = lower.panels().get(panel);
    Range rows = lower.strips().get(strip).intersection(Range.upTo(columns.end()));
    return new Extent(offsets[panel] + (long) rows.start() * columns.size(), rows, columns);
  }

  long end() {
    return offsets[offsets.length - 1];
  }
}
