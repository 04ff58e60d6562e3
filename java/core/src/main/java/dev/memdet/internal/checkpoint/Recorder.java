package dev.memdet.internal.checkpoint;

import dev.memdet.internal.checkpoint.StepRecord.Block;
import dev.memdet.internal.factor.Journal;
import dev.memdet.internal.factor.Note;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.store.Conveyor;
import dev.memdet.internal.store.TileStore;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Records an attempt's steps in a checkpoint, and skips those that it already has. It stands
 * between the conveyor and the store, to take the checksum of each block that is written.
 */
public final class Recorder implements TileStore {
  private final Checkpoint checkpoint;
  private final TileStore store;
  private final long keptBytes;
  private final Meter meter;

  /** The current step's blocks. Only the thread that writes touches them. */
  private final List<Block> written = new ArrayList<>();

  private final int recorded;
  private volatile boolean diverged;
  private int step;
  private int repaired;

  /** Bytes of the store past {@code keptBytes} are working space, and are not recorded. */
  public Recorder(Checkpoint checkpoint, TileStore store, long keptBytes, Meter meter) {
    this.checkpoint = checkpoint;
    this.store = store;
    this.keptBytes = keptBytes;
    this.meter = meter;
    recorded = checkpoint.journal().count();
  }

  /** The journal for a factorization that writes through this conveyor. */
  public Journal journal(Conveyor conveyor) {
    return new Journal() {
      @Override
      public <T> T step(Supplier<T> work, BiConsumer<T, Note> save, Function<Note, T> restore) {
        int current = step++;
        Optional<StepRecord> earlier =
            current < recorded && !diverged
                ? Optional.of(checkpoint.record(current))
                : Optional.empty();
        if (earlier.isPresent() && checkpoint.isIntact(earlier.get())) {
          meter.skipped(earlier.get().flops());
          return restore.apply(earlier.get().note());
        }
        long before = meter.flops();
        T result = work.get();
        Note note = new Note();
        save.accept(result, note);
        double flops = (double) (meter.flops() - before);
        conveyor.afterWrites(
            () -> commit(current, new StepRecord(flops, List.copyOf(written), note), earlier));
        if (earlier.isPresent()) {
          repaired++;
          conveyor.flush();
        }
        return result;
      }
    };
  }

  /** The number of steps whose tiles were damaged. */
  public int repaired() {
    return repaired;
  }

  /** Gives back the working space, once the last step is recorded. */
  public void finish() {
    try {
      checkpoint.tiles().truncate(keptBytes);
    } catch (IOException e) {
      throw checkpoint.failure(e);
    }
  }

  /** Tiles reach the disk before the record that vouches for them. */
  private void commit(int index, StepRecord record, Optional<StepRecord> earlier) {
    written.clear();
    try {
      checkpoint.tiles().force();
      // Later steps were built on the earlier bits, so they stand only if the repair has the same.
      if (earlier.isPresent()
          && earlier.get().blocks().equals(record.blocks())
          && Arrays.equals(earlier.get().note().toArray(), record.note().toArray())) {
        return;
      }
      if (earlier.isPresent()) {
        diverged = true;
      }
      checkpoint.journal().keep(index);
      checkpoint.journal().append(record);
    } catch (IOException e) {
      throw checkpoint.failure(e);
    }
  }

  @Override
  public void write(long offset, MemorySegment from) throws IOException {
    if (offset < keptBytes) {
      written.add(Block.of(offset, from));
    }
    store.write(offset, from);
  }

  @Override
  public void read(long offset, MemorySegment into) throws IOException {
    store.read(offset, into);
  }

  @Override
  public Window open(long offset, long bytes) throws IOException {
    return store.open(offset, bytes);
  }

  @Override
  public String location() {
    return store.location();
  }
}
