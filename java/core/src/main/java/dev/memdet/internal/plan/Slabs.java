package dev.memdet.internal.plan;

import dev.memdet.internal.blas.Microkernel;
import dev.memdet.internal.index.Partition;
import dev.memdet.internal.index.Range;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The default tiling for LU: slabs of whole columns, grouped into bands.
 *
 * <p>A slab is brought up to date by streaming every earlier panel of its band past it. With a
 * single band that reads m⁴/(3S) entries. Once slabs are thin, it is cheaper to make each strip a
 * band, and to update a whole band at a time in square tiles, for traffic in m³/√S.
 */
public final class Slabs extends Tiling {
  private static final int WIDEST_PANEL = Microkernel.DEPTH;

  /** A panel that is never stored can be wider. More of its swaps then share cache lines. */
  private static final int MEMORY_PANEL = 4 * Microkernel.DEPTH;

  private static final int TALLEST_STRIP = 8192;
  private static final int FEWEST_KEPT = 16;
  private static final int THINNEST_SLAB = 2;

  /** Enough for three blocks that BLAS multiplies at full speed: two read, and one written. */
  private static final long AMPLE_BUFFERS = 4L * 4096 * 256;

  private final Partition slabs;
  private final Partition bands;
  private final LowerLayout layout;
  private final Buffers buffers;

  private final List<Integer> geometry;

  /** Where U is kept, after L, if the factor is. */
  private final @Nullable UpperLayout upper;

  Slabs(Partition slabs, int panel, int slabsPerStrip, boolean banded, boolean keep) {
    this.slabs = slabs;
    geometry = List.of(slabs.count(), panel, slabsPerStrip, banded ? 1 : 0);
    layout = new LowerLayout(slabs.grouped(slabsPerStrip), slabs.refined(panel));
    bands = banded ? layout.strips() : Partition.even(slabs.length(), 1);
    upper = keep ? new UpperLayout(layout) : null;
    buffers =
        slabs.count() == 1 && !keep
            ? Buffers.NONE
            : new Buffers(layout.largestBlock(), banded ? 4 : 2, banded ? 2 : 1);
  }

  /** The tiling with the least traffic within {@code budget} entries, or else the smallest. */
  static Slabs within(int order, long budget, boolean keep) {
    if ((long) order * order <= budget && !keep) {
      return of(order, 1, budget, false);
    }
    int most = Math.ceilDiv(order, THINNEST_SLAB);
    long width = Math.max(1, (budget - Math.min(budget / 6, AMPLE_BUFFERS)) / order);
    int count = Math.min(most, (int) Math.ceilDiv(order, width));
    // A run that could hold everything would otherwise have no step to resume from.
    count = keep ? Math.max(count, Math.min(order / TALLEST_STRIP * 4 + 1, FEWEST_KEPT)) : count;
    Slabs single = of(order, count, budget, keep);
    while (single.memory() > budget && count < most) {
      count = Math.min(most, count + 1 + count / 16);
      single = of(order, count, budget, keep);
    }
    if (budget / order < 2 * THINNEST_SLAB || count < 16) {
      return single;
    }
    Slabs banded = banded(order, budget, keep);
    return banded.memory() <= budget && banded.moved() < single.moved() ? banded : single;
  }

  /** So many slabs in one band, with blocks as large as the budget allows. */
  static Slabs of(int order, int count, long budget, boolean keep) {
    Partition slabs = Partition.even(order, count);
    long width = slabs.largest();
    if (count == 1 && !keep) {
      return new Slabs(slabs, MEMORY_PANEL, 1, false, false);
    }
    long block = (budget - order * width) / 3;
    long tall =
        Math.max(width, Math.min(order, (long) (4 * Math.sqrt((double) Math.max(0, block)))));
    int panel = slabs.refined(Math.clamp(block / tall, 1, WIDEST_PANEL)).largest();
    long height = Math.min(block / panel, TALLEST_STRIP);
    return new Slabs(slabs, panel, Math.clamp(height / width, 1, count), false, keep);
  }

  /** Three quarters of the budget hold a slab or a tile in turn, and the rest holds panels. */
  private static Slabs banded(int order, long budget, boolean keep) {
    long resident = budget - budget / 4;
    Partition slabs = Partition.even(order, (int) Math.ceilDiv(order, resident / order));
    long width = slabs.largest();
    int slabsPerStrip = Math.clamp((long) Math.sqrt((double) resident) / width, 1, slabs.count());
    int panel = Math.clamp(budget / 4 / (6L * slabsPerStrip * width), 1, WIDEST_PANEL);
    return new Slabs(slabs, panel, slabsPerStrip, true, keep);
  }

  public Partition bands() {
    return bands;
  }

  public LowerLayout layout() {
    return layout;
  }

  @Override
  public Buffers buffers() {
    return buffers;
  }

  /** The entries of the buffer that holds a slab or a tile. */
  public long resident() {
    long band = bands.count() == 1 ? 0 : bands.largest();
    return Math.max((long) order() * slabs.largest(), band * band);
  }

  /**
   * The columns of L that go to the store. Unless the factor is kept, no step reads the last
   * slab's.
   */
  public int storedColumns() {
    return upper != null ? order() : slabs.get(slabs.count() - 1).start();
  }

  public Optional<UpperLayout> keptUpper() {
    return Optional.ofNullable(upper);
  }

  @Override
  public long kept() {
    return upper == null ? 0 : upper.end();
  }

  /** The columns of each step: a slab, or a whole band if there are several. */
  public Partition stepColumns() {
    return bands.count() == 1 ? slabs : bands;
  }

  @Override
  StepGraph graph() {
    return new SlabSteps(stepColumns(), bands.count() > 1);
  }

  @Override
  public List<Integer> geometry() {
    return geometry;
  }

  /** Where a block of L is once later swaps have been applied to it. */
  public Extent reordered(int strip, int panel) {
    Extent original = layout.extent(strip, panel);
    return new Extent(kept() + original.offset(), original.rows(), original.columns());
  }

  /** Where a block of the current band waits between being loaded and being factored. */
  public Extent pending(int strip, int panel) {
    Range rows = layout.strips().get(strip);
    Range columns = layout.panels().get(panel);
    long before = (long) columns.start() - bands.get(layout.firstStrip(panel)).start();
    long offset = (long) rows.start() * bands.largest() + before * rows.size();
    return new Extent(working() + offset, rows, columns);
  }

  /** Where the rows of U that match a panel of L are kept, for the current band's columns. */
  public Extent upper(int panel, int band) {
    Range rows = layout.panels().get(panel);
    long offset = (long) (order() + rows.start()) * bands.largest();
    return new Extent(working() + offset, rows, bands.get(band));
  }

  @Override
  public Partition blocks() {
    return slabs;
  }

  @Override
  public long memory() {
    return resident() + buffers.entries();
  }

  @Override
  public long scratch() {
    long rowsOfU = bands.get(bands.count() - 1).start();
    return working() + (bands.count() == 1 ? 0 : (order() + rowsOfU) * bands.largest());
  }

  @Override
  long scratchBlocks() {
    return Math.ceilDiv(scratch(), layout.largestBlock());
  }

  @Override
  public DeviceNeeds deviceNeeds() {
    return new DeviceNeeds(
        resident(),
        Math.max(Math.max(2, order()), layout.largestBlock()),
        layout.panels().largest());
  }

  /** Each slab, the pivots that it replays, and whatever is read from the store. */
  @Override
  long uploads() {
    return (long) order() * (order() + slabs.count()) + tally(0).entriesRead();
  }

  @Override
  TrafficCount tally(long input) {
    TrafficCount tally = new TrafficCount();
    tally.input(slabs.count(), input);
    for (int k = 0; k < layout.panels().count(); k++) {
      Range panel = layout.panels().get(k);
      int slab = slabs.partOf(panel.start());
      int band = bands.partOf(panel.start());
      long blocks = (long) layout.strips().count() - layout.firstStrip(k);
      long entries = (long) (order() - panel.start()) * panel.size();
      long laterSlabs = slabs.partOf(bands.get(band).end()) - 1L - slab;
      long laterBands = bands.count() - 1L - band;
      tally.read((laterSlabs + laterBands) * blocks, (laterSlabs + laterBands) * entries);
      if (upper != null) {
        tally.write(layout.firstStrip(k) + 1L, (long) panel.end() * panel.size());
      }
      if (panel.end() <= storedColumns()) {
        tally.write(blocks, entries);
      }
      if (laterBands > 0) {
        tally.read(blocks, entries);
        tally.write(blocks, entries);
      }
    }
    for (int band = 1; band < bands.count(); band++) {
      tallyBand(tally, band);
    }
    return tally;
  }

  private void tallyBand(TrafficCount tally, int band) {
    Range columns = bands.get(band);
    Range own = layout.panels().partsOf(columns);
    long strips = bands.count();
    long below = strips - band;
    long rowsBelow = (long) order() - columns.start();
    long blocks = (strips + below) * own.size();
    long entries = (order() + rowsBelow) * columns.size();
    tally.write(blocks, entries);
    tally.read(blocks, entries);
    tally.write(own.start(), (long) columns.start() * columns.size());
    for (int above = 0; above < band; above++) {
      Range rows = bands.get(above);
      long passes = strips - 1 - above;
      tally.read(
          passes * layout.panels().partsOf(rows).size(), passes * rows.size() * columns.size());
    }
    if (band < strips - 1) {
      tally.read(below * own.start(), rowsBelow * columns.start());
      tally.write(below * own.start(), rowsBelow * columns.start());
    }
  }

  private double moved() {
    var traffic = tally(0).traffic(1, 1);
    return (double) traffic.bytesRead() + traffic.bytesWritten();
  }

  /**
   * Where the current band's blocks start. A kept L cannot be reordered in place, so a copy
   * precedes them.
   */
  private long working() {
    return (upper == null ? 0 : kept())
        + (upper == null || bands.count() > 1 ? layout.entriesBefore(storedColumns()) : 0);
  }

  private int order() {
    return slabs.length();
  }
}
