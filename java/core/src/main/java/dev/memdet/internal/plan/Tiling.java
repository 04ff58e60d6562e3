package dev.memdet.internal.plan;

/** How one schedule cuts up one matrix. All sizes are in entries. */
public abstract sealed class Tiling permits TileGrid, Slabs, PaperGrid {
  /** The tiles, slabs or blocks. */
  public abstract Partition blocks();

  /** The memory that it needs. */
  public abstract long memory();

  /** The scratch that it needs on disk. */
  public abstract long scratch();

  /** The room for panels, which is part of its memory. */
  public Buffers buffers() {
    return Buffers.NONE;
  }

  int residentBlocks() {
    return 1;
  }

  abstract long scratchBlocks();

  /** Its traffic, if it reads {@code input} entries of the matrix. */
  abstract Tally tally(long input);
}
