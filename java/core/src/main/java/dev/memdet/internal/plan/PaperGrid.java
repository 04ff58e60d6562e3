package dev.memdet.internal.plan;

import dev.memdet.Schedule;
import dev.memdet.internal.index.Partition;

/** The paper's tiling: a square grid of blocks, of which three or four are in memory. */
public final class PaperGrid extends Tiling {
  private static final int SMALLEST_BLOCK = 8;

  private final Partition blocks;
  private final boolean symmetric;

  PaperGrid(int order, int count, boolean symmetric) {
    blocks = Partition.even(order, count);
    this.symmetric = symmetric;
  }

  /** The paper's rule, with more blocks where rounding their size up would pass the budget. */
  static PaperGrid within(int order, long budget, boolean symmetric) {
    double r = order / Math.sqrt((double) Math.max(1, budget));
    int most = Math.ceilDiv(order, SMALLEST_BLOCK);
    int count = r <= 1 ? 1 : r <= 2 / Math.sqrt(3) ? 2 : (int) Math.ceil(2 * r);
    count = Math.min(count, most);
    while (count < most && memory(count, Math.ceilDiv(order, count)) > budget) {
      count++;
    }
    return new PaperGrid(order, count, symmetric);
  }

  /**
   * Where block (i, j) is stored. A symmetric matrix stores its lower triangle. A general one
   * stores its first block row, but not its first block column.
   */
  public Extent extent(int i, int j) {
    long n = blocks.count();
    long slot;
    if (!symmetric) {
      slot = i * (n - 1) + j - 1 - (i > 0 ? 1 : 0);
    } else if (j == 0) {
      slot = i - 1L;
    } else {
      slot = n - 3 + i * (i - 1L) / 2 + j - 2;
    }
    long size = blocks.largest();
    return new Extent(slot * size * size, blocks.get(i), blocks.get(j));
  }

  @Override
  Schedule schedule() {
    return Schedule.PAPER;
  }

  @Override
  public Partition blocks() {
    return blocks;
  }

  @Override
  public long memory() {
    return memory(blocks.count(), blocks.largest());
  }

  @Override
  public long scratch() {
    return scratchBlocks() * blocks.largest() * blocks.largest();
  }

  @Override
  int residentBlocks() {
    return resident(blocks.count());
  }

  @Override
  long scratchBlocks() {
    long n = blocks.count();
    return n <= 2 ? 0 : symmetric ? n * (n + 1) / 2 - 4 : n * n - n - 1;
  }

  /** No block stays on the device, as none is used for long. */
  @Override
  public DeviceNeeds deviceNeeds() {
    return new DeviceNeeds(
        0, Math.max(2, (long) blocks.largest() * blocks.largest()), blocks.largest());
  }

  /** A block that is read enters at most this many calls, counted with their other operands. */
  @Override
  long uploads() {
    return 8 * tally(0).blockReads() * deviceNeeds().slot();
  }

  /** The paper's table of transfers, with every block at the mean size. */
  @Override
  TrafficCount tally(long input) {
    long n = blocks.count();
    long reads =
        symmetric
            ? (2 * n * n * n - 3 * n * n + 7 * n) / 6
            : (2 * n * n * n - 3 * n * n + 4 * n) / 3;
    long writes =
        symmetric ? (n * n * n + 3 * n * n - 22 * n) / 6 + 4 : (n * n * n - 4 * n) / 3 - 1;
    long inputs = symmetric ? n * (n + 1) / 2 : n * n;
    double mean = Math.pow((double) blocks.length() / n, 2);
    TrafficCount tally = new TrafficCount();
    tally.input(inputs, input);
    if (n > 2) {
      tally.read(reads - inputs, Math.round((reads - inputs) * mean));
      tally.write(writes, Math.round(writes * mean));
    }
    return tally;
  }

  private static int resident(int count) {
    return count == 1 ? 1 : count == 2 ? 3 : 4;
  }

  private static long memory(int count, long size) {
    return resident(count) * size * size;
  }
}
