package dev.memdet.internal.plan;

import dev.memdet.internal.index.Range;

/**
 * A block of a matrix, stored column-major without gaps.
 *
 * @param offset where it starts in the store, in entries
 */
public record Extent(long offset, Range rows, Range columns) {
  public long entries() {
    return (long) rows.size() * columns.size();
  }

  public long end() {
    return offset + entries();
  }
}
