package dev.memdet.internal.plan;

import dev.memdet.Schedule;
import dev.memdet.internal.index.Partition;
import java.util.List;

/** How one schedule cuts up one matrix. All sizes are in entries. */
public abstract sealed class Tiling permits TileGrid, Slabs, PaperGrid {
  Schedule schedule() {
    return Schedule.DEFAULT;
  }

  /** The tiles, slabs or blocks. */
  public abstract Partition blocks();

  /** The memory that it needs. */
  public abstract long memory();

  /** The scratch that it needs on disk. */
  public abstract long scratch();

  /** The finished tiles that stay in memory in place of scratch, as part of its memory. */
  public long storedInMemory() {
    return 0;
  }

  /** The room for panels, which is part of its memory. */
  public Buffers buffers() {
    return Buffers.NONE;
  }

  /** The entries at the start of the store that make up the kept factor, if there is one. */
  public long kept() {
    return 0;
  }

  /** Its steps. The paper's schedule has none but the last. */
  StepGraph graph() {
    return SlabSteps.NONE;
  }

  /** The numbers from which {@link #restore} makes the same tiling, in any release. */
  public List<Integer> geometry() {
    return List.of();
  }

  /** A tiling that keeps its factor. */
  public static Tiling restore(int order, boolean symmetric, List<Integer> geometry) {
    int rows = Math.max(1, order);
    return symmetric
        ? new TileGrid(
            geometry.size() > 3
                ? Partition.endingAt(geometry.stream().skip(3).mapToInt(Integer::intValue))
                : Partition.aligned(rows, geometry.get(0)),
            geometry.get(1),
            geometry.get(2),
            TileGrid.Placement.KEPT)
        : new Slabs(
            Partition.even(rows, geometry.get(0)),
            geometry.get(1),
            geometry.get(2),
            geometry.get(3) != 0,
            true);
  }

  int residentBlocks() {
    return 1;
  }

  public abstract DeviceNeeds deviceNeeds();

  /** The most entries that it sends to a GPU. */
  abstract long uploads();

  abstract long scratchBlocks();

  /** Its traffic, if it reads {@code input} entries of the matrix. */
  abstract TrafficCount tally(long input);
}
