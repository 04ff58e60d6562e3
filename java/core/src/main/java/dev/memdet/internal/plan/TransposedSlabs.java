package dev.memdet.internal.plan;

import dev.memdet.internal.blas.Microkernel;
import dev.memdet.internal.index.Partition;
import dev.memdet.internal.index.Range;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The tiling for an LU on the CPU whose slabs are few and wide, and whose factor is not kept.
 *
 * <p>A slab is held transposed, and each of its panels needs room for an upright copy. That takes
 * the place of the finished rows of U. Early slabs have few of those, so they are narrower.
 */
public final class TransposedSlabs extends Tiling {
  /** Each task reads all of a block, which should therefore fit the last-level cache. */
  private static final int TALLEST_BLOCK = 4096;

  private static final int NARROWEST_SLAB = 256;

  /** Widths are multiples of this, so that a slab's rows start on cache lines. */
  private static final int GRAIN = 16;

  private final Partition slabs;
  private final Partition panels;
  private final int height;
  private final Buffers buffers;

  /**
   * Where each panel starts in the store, and then where all end. No step reads the last slab's.
   */
  private final long[] offsets;

  private TransposedSlabs(Partition slabs, int panel, int height) {
    this.slabs = slabs;
    this.height = height;
    panels = slabs.count() == 1 ? Partition.stepped(slabs.length(), panel) : slabs.refined(panel);
    offsets = new long[panels.partOf(slabs.get(slabs.count() - 1).start()) + 1];
    for (int k = 1; k < offsets.length; k++) {
      offsets[k] = blocks(k - 1).getLast().end();
    }
    buffers =
        slabs.count() == 1
            ? Buffers.NONE
            : new Buffers((long) (panel + height + Microkernel.SLACK) * panels.largest(), 2, 1);
  }

  /** The widest slabs within {@code budget} entries, unless they or the matrix would be narrow. */
  static Optional<Tiling> within(int order, long budget) {
    if (order <= Slabs.WIDEST_PANEL || budget / order < NARROWEST_SLAB) {
      return Optional.empty();
    }
    Tiling whole = new TransposedSlabs(Partition.even(order, 1), panel(order / 8), 0);
    if (whole.memory() <= budget) {
      return Optional.of(whole);
    }
    // A matrix that only just fits is still better off in memory.
    if ((long) order * order <= budget) {
      return Optional.empty();
    }
    int panel = panel(budget / order / 5);
    int rows = (int) Math.min(TALLEST_BLOCK, budget / 18 / panel);
    int height = Math.max(panel, rows - panel - Microkernel.SLACK);
    long room = budget - 3L * (panel + height + Microkernel.SLACK) * panel;
    // From the last slab back, so that the narrow one that is left over has nothing to replay.
    List<Integer> cuts = new ArrayList<>(List.of(order));
    for (int end = order; end > 0; end = cuts.getLast()) {
      int width = (int) Math.min(end, room / order & -GRAIN);
      while (resident(order, new Range(end - width, end), panel) > room) {
        width = (width - 1) & -GRAIN;
      }
      cuts.add(end - width);
    }
    return Optional.of(new TransposedSlabs(Partition.at(cuts.reversed()), panel, height));
  }

  private static int panel(long most) {
    return (int) Math.min(most & -GRAIN, Slabs.WIDEST_PANEL);
  }

  /** A slab's entries, and those that a panel's copy needs beyond its finished rows. */
  private static long resident(int order, Range slab, int panel) {
    long below = (long) order - slab.start();
    return Math.max(
        (long) order * slab.size(), below * (slab.size() + Math.min(panel, slab.size())));
  }

  /** The entries of the buffer that holds a slab at its end, and copies of panels at its start. */
  public long resident() {
    long most = 0;
    for (int s = 0; s < slabs.count(); s++) {
      most = Math.max(most, resident(slabs.length(), slabs.get(s), panels.largest()));
    }
    return most;
  }

  public Partition panels() {
    return panels;
  }

  public boolean isStored(int panel) {
    return panel < offsets.length - 1;
  }

  /**
   * A stored panel's blocks, each with {@link Microkernel#SLACK} rows too many. The first starts
   * with the square on the diagonal: on its own, that would be used up before the next block had
   * arrived.
   */
  public List<Extent> blocks(int panel) {
    Range columns = panels.get(panel);
    int below = slabs.length() - columns.end();
    Partition strips = Partition.even(below, Math.ceilDiv(below, height));
    List<Extent> blocks = new ArrayList<>();
    for (int s = 0; s < strips.count(); s++) {
      int start = s == 0 ? columns.start() : columns.end() + strips.get(s).start();
      Range rows = new Range(start, columns.end() + strips.get(s).end() + Microkernel.SLACK);
      blocks.add(new Extent(s == 0 ? offsets[panel] : blocks.getLast().end(), rows, columns));
    }
    return blocks;
  }

  @Override
  public Partition blocks() {
    return slabs;
  }

  @Override
  public Buffers buffers() {
    return buffers;
  }

  @Override
  public long memory() {
    return resident() + buffers.entries();
  }

  @Override
  public long scratch() {
    return offsets[offsets.length - 1];
  }

  @Override
  long scratchBlocks() {
    return tally(0).blockWrites();
  }

  @Override
  public DeviceNeeds deviceNeeds() {
    return new DeviceNeeds(0, 0, 0);
  }

  @Override
  long uploads() {
    return 0;
  }

  @Override
  TrafficCount tally(long input) {
    TrafficCount tally = new TrafficCount();
    tally.input(slabs.count(), input);
    for (int k = 0; isStored(k); k++) {
      long blocks = blocks(k).size();
      long entries = offsets[k + 1] - offsets[k];
      long passes = slabs.count() - 1L - slabs.partOf(panels.get(k).start());
      tally.write(blocks, entries);
      tally.read(passes * blocks, passes * entries);
    }
    return tally;
  }
}
