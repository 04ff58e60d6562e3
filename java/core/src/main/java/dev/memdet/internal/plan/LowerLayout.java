package dev.memdet.internal.plan;

import dev.memdet.internal.index.Partition;
import dev.memdet.internal.index.Range;
import java.util.Iterator;
import java.util.stream.IntStream;

/**
 * Where a lower triangular factor is stored. Its rows are cut into strips and its columns into
 * panels, whose cuts include the strips'. Strip follows strip, and within a strip panel follows
 * panel. A panel that crosses the diagonal starts at its own first row.
 */
public final class LowerLayout {
  private final Partition strips;
  private final Partition panels;
  private final long[] stripOffsets;
  private final long[] diagonalOffsets;

  public LowerLayout(Partition strips, Partition panels) {
    this.strips = strips;
    this.panels = panels;
    stripOffsets = new long[strips.count()];
    diagonalOffsets = new long[panels.count() + 1];
    long offset = 0;
    for (int s = 0; s < strips.count(); s++) {
      Range strip = strips.get(s);
      stripOffsets[s] = offset;
      offset += (long) strip.size() * strip.start();
      Range own = panels.partsOf(strip);
      for (int k = own.start(); k < own.end(); k++) {
        diagonalOffsets[k] = offset;
        offset += (long) (strip.end() - panels.get(k).start()) * panels.get(k).size();
      }
    }
    diagonalOffsets[panels.count()] = offset;
  }

  public Partition strips() {
    return strips;
  }

  public Partition panels() {
    return panels;
  }

  /** The block of a panel in a strip that is not above it. */
  public Extent extent(int strip, int panel) {
    Range rows = strips.get(strip);
    Range columns = panels.get(panel);
    return columns.start() < rows.start()
        ? new Extent(stripOffsets[strip] + (long) rows.size() * columns.start(), rows, columns)
        : new Extent(diagonalOffsets[panel], new Range(columns.start(), rows.end()), columns);
  }

  /** Where a strip's blocks for the columns of another, or for its own, start. */
  long tileOffset(int strip, int column) {
    return stripOffsets[strip] + (long) strips.get(strip).size() * strips.get(column).start();
  }

  /** The entries stored for a strip's own columns. */
  long diagonalEntries(int strip) {
    return extent(strip, panels.partOf(strips.get(strip).end() - 1)).end()
        - tileOffset(strip, strip);
  }

  /** The blocks of some panels, each from its diagonal down. */
  public Iterator<Extent> blocksOf(Range some) {
    return IntStream.range(some.start(), some.end())
        .boxed()
        .flatMap(k -> IntStream.range(firstStrip(k), strips.count()).mapToObj(s -> extent(s, k)))
        .iterator();
  }

  /** The strip in which a panel crosses the diagonal. */
  public int firstStrip(int panel) {
    return strips.partOf(panels.get(panel).start());
  }

  /** The entries stored for the columns before {@code column}, a cut in the last strip. */
  public long entriesBefore(int column) {
    return diagonalOffsets[panels.partOf(column)];
  }

  /** The entries in the largest block. */
  public long largestBlock() {
    return (long) strips.largest() * panels.largest();
  }
}
