package dev.memdet.internal.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memdet.Layout;
import dev.memdet.Precision;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.plan.Buffers;
import dev.memdet.internal.plan.Extent;
import dev.memdet.internal.tile.Entries;
import dev.memdet.internal.tile.Tile;
import dev.memdet.internal.tile.Workspace;
import dev.memdet.testing.ForwardingStore;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TileIoTest {
  /** A block so large is written on another thread. */
  private static final int SIDE = 100;

  private static final int BLOCKS = 12;
  private static final long BLOCK_BYTES = (long) SIDE * SIDE * Double.BYTES;

  @TempDir Path directory;

  /** The store holds every write back until the test has lent all that it will. */
  @Test
  void lendingNeverWaitsAndMixesWithWriting() throws IOException {
    CompletableFuture<Void> gate = new CompletableFuture<>();
    try (Workspace workspace = new Workspace(Long.MAX_VALUE);
        TileFile file = ScratchDirectory.at(directory).createFile(BLOCKS * BLOCK_BYTES);
        TileIo io = io(gated(new MappedStore(file, workspace), gate), workspace)) {
      Tile all = workspace.tile(BLOCKS * SIDE, SIDE, Precision.FLOAT64);
      double[] entries = new Random(1).doubles((long) BLOCKS * SIDE * SIDE).toArray();
      Entries.store(entries, Layout.COLUMN_MAJOR, all);
      List<Extent> extents = IntStream.range(0, BLOCKS).mapToObj(TileIoTest::extent).toList();
      List<double[]> expected =
          extents.stream().map(extent -> Entries.toArray(all.rows(extent.rows()))).toList();
      for (int k = 0; k < BLOCKS; k++) {
        if (k == BLOCKS / 2) {
          gate.complete(null);
        }
        if (k < BLOCKS / 2 || k % 3 == 2) {
          io.lend(extents.get(k), all.rows(extents.get(k).rows()));
        } else {
          io.write(extents.get(k), all.rows(extents.get(k).rows()));
        }
      }
      io.reclaim();
      all.memory().fill((byte) 0);
      try (TileIo.Blocks blocks = io.stream(extents.iterator(), 1)) {
        expected.forEach(block -> assertThat(Entries.toArray(blocks.next())).isEqualTo(block));
      }
    }
  }

  private static Extent extent(int block) {
    return new Extent(
        (long) block * SIDE * SIDE, new Range(block * SIDE, (block + 1) * SIDE), Range.upTo(SIDE));
  }

  private static TileIo io(TileStore store, Workspace workspace) {
    Buffers buffers = new Buffers((long) SIDE * SIDE, 2, 2);
    return new TileIo(
        store, buffers, Precision.FLOAT64, workspace, Team.alone(), Meter.unobserved());
  }

  private static TileStore gated(TileStore store, CompletableFuture<Void> gate) {
    return new ForwardingStore(store) {
      @Override
      public void write(long offset, MemorySegment from) throws IOException {
        gate.orTimeout(1, TimeUnit.MINUTES).join();
        super.write(offset, from);
      }
    };
  }
}
