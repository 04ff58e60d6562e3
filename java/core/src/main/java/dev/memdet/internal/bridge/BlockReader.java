package dev.memdet.internal.bridge;

/** Supplies the entries of a matrix from another language. */
@FunctionalInterface
public interface BlockReader {
  /**
   * Writes a block as doubles at an address, without gaps, in the layout of its source. Returns
   * false if it cannot, which ends the run.
   */
  boolean read(int row, int column, int rows, int columns, long address);
}
