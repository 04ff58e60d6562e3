package dev.memdet.internal.plan;

import dev.memdet.internal.blas.Microkernel;
import dev.memdet.internal.index.Partition;
import dev.memdet.internal.index.Range;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The default tiling for Cholesky and LDL: one resident tile, and panels that stream past it. */
public final class TileGrid extends Tiling {
  /** Two panels are multiplied while the next two are read. */
  private static final int READS = 4;

  private static final int FEWEST_WRITES = 2;
  private static final int MOST_WRITES = 8;

  /** LDL splits a panel in two by sign, and each part should fill the kernel's depth. */
  private static final int WIDEST_PANEL = 2 * Microkernel.DEPTH;

  private static final int NARROW_PANEL = 256;

  /** Tiles pay even in memory, since a tile's own LDL updates by narrow panels, which are slow. */
  private static final int MEMORY_TILE = 4096;

  /** Of n tiles a side, those on the diagonal have 1/n² of the flops, and LDL is slow there. */
  private static final int FEWEST_PIVOTED = 4;

  /** A run that could hold everything would otherwise have no step to resume from. */
  private static final int FEWEST_KEPT = 8;

  private static final int SMALLEST_TILE = 8;

  /** Where finished tiles go. */
  enum Placement {
    MEMORY,
    SCRATCH,
    KEPT
  }

  private final LowerLayout layout;
  private final TileSlots slots;
  private final Buffers buffers;
  private final Placement placement;
  private final int panel;

  TileGrid(Partition tiles, int panel, int writes, Placement placement) {
    layout = new LowerLayout(tiles, tiles.refined(panel));
    slots = new TileSlots(layout);
    this.panel = panel;
    this.placement = placement;
    buffers =
        placement == Placement.MEMORY
            ? Buffers.NONE
            : new Buffers(layout.largestBlock(), READS, writes);
  }

  /**
   * The fastest grid within {@code budget} entries, or else the smallest that is worth running.
   *
   * @param pivoted whether the CPU may have to factor diagonal tiles by LDL
   */
  static TileGrid within(int order, long budget, boolean keep, boolean pivoted) {
    int fewest = Math.ceilDiv(order, MEMORY_TILE);
    for (int tiles = fewest; tiles <= 4 * fewest; tiles *= 2) {
      TileGrid grid =
          new TileGrid(
              Partition.aligned(order, Math.min(order, tiles)), WIDEST_PANEL, 0, Placement.MEMORY);
      if (grid.memory() <= budget && !keep) {
        return grid;
      }
    }
    int most = Math.ceilDiv(order, SMALLEST_TILE);
    int tiles = Math.clamp((long) (order / Math.sqrt((double) budget + 1)), 1, most);
    tiles = Math.max(tiles, Math.min(fewest, keep ? FEWEST_KEPT : pivoted ? FEWEST_PIVOTED : 1));
    while (tiles < most && !fits(Math.ceilDiv(order, tiles), budget)) {
      tiles++;
    }
    return of(order, tiles, budget, keep);
  }

  /** A grid of so many tiles a side, with panels as wide as the budget allows. */
  static TileGrid of(int order, int tiles, long budget, boolean keep) {
    Partition partition = Partition.aligned(order, tiles);
    long tile = partition.largest();
    long columns = (budget - tile * tile) / tile;
    long roomy = Math.min(WIDEST_PANEL, columns / (READS + MOST_WRITES));
    long tight = Math.min(Microkernel.DEPTH, columns / (READS + FEWEST_WRITES));
    int panel = Math.clamp(Math.max(roomy, tight), 1, (int) tile);
    int writes = Math.clamp(columns / panel - READS, FEWEST_WRITES, MOST_WRITES);
    return tiles == 1 && !keep
        ? new TileGrid(partition, WIDEST_PANEL, 0, Placement.MEMORY)
        : new TileGrid(partition, panel, writes, keep ? Placement.KEPT : Placement.SCRATCH);
  }

  /**
   * This grid's first tiles, cut into the same panels, and then new ones.
   *
   * @param usual the grid that the larger matrix would have had from the start
   */
  public TileGrid extendedTo(TileGrid usual, int keptTiles, long budget) {
    int largest = blocks().largest();
    TileGrid roomy =
        extendedTo(
            usual.blocks().length(),
            keptTiles,
            Math.max(largest, usual.blocks().largest()),
            largest <= panel ? Math.max(panel, usual.panel) : panel);
    return roomy.memory() <= budget
        ? roomy
        : extendedTo(usual.blocks().length(), keptTiles, largest, panel);
  }

  private TileGrid extendedTo(int order, int keptTiles, int tile, int widestPanel) {
    int kept = keptTiles == 0 ? 0 : blocks().get(keptTiles - 1).end();
    IntStream added =
        Partition.even(order - kept, Math.ceilDiv(order - kept, tile))
            .ends()
            .map(end -> kept + end);
    return new TileGrid(
        Partition.endingAt(IntStream.concat(blocks().ends().limit(keptTiles), added)),
        widestPanel,
        FEWEST_WRITES,
        Placement.KEPT);
  }

  private static boolean fits(long tile, long budget) {
    long panel = Math.clamp(tile / 24, 1, NARROW_PANEL);
    return tile * (tile + (READS + FEWEST_WRITES) * panel) <= budget;
  }

  public LowerLayout layout() {
    return layout;
  }

  @Override
  public Buffers buffers() {
    return buffers;
  }

  /** The columns that go to the store. Unless the factor is kept, no step reads the last tile's. */
  public int storedColumns() {
    return placement == Placement.KEPT
        ? blocks().length()
        : blocks().get(blocks().count() - 1).start();
  }

  @Override
  public long storedInMemory() {
    return placement == Placement.MEMORY ? stored() : 0;
  }

  /**
   * The blocks that tile (i, j) needs, in order: pairs from strips i and j, and then those of tile
   * (j, j).
   */
  public Iterator<Extent> inputs(int i, int j) {
    Range own = layout.panels().partsOf(blocks().get(j));
    return (i == j
            ? IntStream.range(0, own.start()).mapToObj(k -> extent(j, k))
            : IntStream.range(0, own.start() + own.end())
                .mapToObj(n ->
                    n < 2 * own.start()
                        ? extent(n % 2 == 0 ? i : j, n / 2)
                        : extent(j, n - own.start())))
        .iterator();
  }

  private long stored() {
    return placement == Placement.KEPT ? layout.entriesBefore(storedColumns()) : slots.entries();
  }

  /** Where the block of a panel in a strip is stored. Those of one tile follow each other. */
  public Extent extent(int strip, int panel) {
    return placement == Placement.KEPT ? layout.extent(strip, panel) : slots.extent(strip, panel);
  }

  @Override
  public long kept() {
    return placement == Placement.KEPT ? stored() : 0;
  }

  @Override
  public TileSteps graph() {
    return new TileSteps(blocks());
  }

  @Override
  public List<Integer> geometry() {
    List<Integer> ends = blocks().ends().boxed().toList();
    boolean regular =
        ends.equals(Partition.aligned(blocks().length(), ends.size()).ends().boxed().toList());
    return Stream.concat(
            Stream.of(ends.size(), panel, buffers.writes()),
            regular ? Stream.empty() : ends.stream())
        .toList();
  }

  @Override
  public Partition blocks() {
    return layout.strips();
  }

  @Override
  public long memory() {
    long tile = blocks().largest();
    return tile * tile + buffers.entries() + storedInMemory();
  }

  @Override
  public long scratch() {
    return placement == Placement.MEMORY ? 0 : stored();
  }

  @Override
  long scratchBlocks() {
    return tally(0).blockWrites();
  }

  @Override
  public DeviceNeeds deviceNeeds() {
    int tile = blocks().largest();
    return new DeviceNeeds((long) tile * tile, Math.max(2, layout.largestBlock()), tile);
  }

  /**
   * Each tile, each diagonal one again if Cholesky fails on it, and every panel that streams past.
   */
  @Override
  long uploads() {
    long m = blocks().length();
    return (m * m + 3 * m * blocks().largest()) / 2 + tally(0, true).entriesRead();
  }

  @Override
  TrafficCount tally(long input) {
    return tally(input, placement != Placement.MEMORY);
  }

  private TrafficCount tally(long input, boolean withStore) {
    int n = blocks().count();
    TrafficCount tally = new TrafficCount();
    tally.input(n * (n + 1L) / 2, input);
    for (int j = 0; j < n && withStore; j++) {
      Range tile = blocks().get(j);
      Range own = layout.panels().partsOf(tile);
      long below = n - 1L - j;
      long rowsBelow = (long) blocks().length() - tile.end();
      long diagonal = layout.diagonalEntries(j);
      // Strip j passes the diagonal tile and each tile below, whose own strips pass once.
      tally.read(
          own.start() * (1 + 2 * below), tile.start() * (tile.size() * (1 + below) + rowsBelow));
      tally.read(below * own.size(), below * diagonal);
      if (tile.end() <= storedColumns()) {
        tally.write((1 + below) * own.size(), diagonal + rowsBelow * tile.size());
      }
    }
    return tally;
  }
}
