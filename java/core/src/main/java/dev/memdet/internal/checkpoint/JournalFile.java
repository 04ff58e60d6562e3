package dev.memdet.internal.checkpoint;

import dev.memdet.internal.store.TileFile;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;

/**
 * One record after another, one for each finished step. It ends at the first that is torn or
 * corrupt.
 */
final class JournalFile {
  private static final int PIECE = 1 << 18;

  private final TileFile file;

  /** Where each record starts, and where the last one ends. */
  private final List<Long> starts = new ArrayList<>(List.of(0L));

  JournalFile(TileFile file) throws IOException {
    this.file = file;
    for (long at = 0; at + StepRecord.HEAD_BYTES <= file.size(); at = starts.getLast()) {
      long length = StepRecord.length(read(at, StepRecord.HEAD_BYTES));
      if (length > Math.min(file.size() - at, Integer.MAX_VALUE - 8)
          || StepRecord.decode(read(at, (int) length)).isEmpty()) {
        break;
      }
      starts.add(at + length);
    }
  }

  synchronized int count() {
    return starts.size() - 1;
  }

  synchronized StepRecord get(int step) throws IOException {
    return StepRecord.decode(
            read(starts.get(step), (int) (starts.get(step + 1) - starts.get(step))))
        .orElseThrow(() -> new IOException("the journal changed while it was in use"));
  }

  /** Forgets all but the first few steps, durably. */
  synchronized void keep(int steps) throws IOException {
    starts.subList(steps + 1, starts.size()).clear();
    if (file.size() > starts.getLast()) {
      file.truncate(starts.getLast());
      file.force();
    }
  }

  synchronized void append(StepRecord record) throws IOException {
    MemorySegment bytes = MemorySegment.ofArray(record.encode());
    for (long done = 0; done < bytes.byteSize(); done += PIECE) {
      file.write(
          starts.getLast() + done, bytes.asSlice(done, Math.min(PIECE, bytes.byteSize() - done)));
    }
    file.force();
    starts.add(starts.getLast() + bytes.byteSize());
  }

  /** In pieces, since each passes through a native buffer that the thread then keeps. */
  private byte[] read(long offset, int length) throws IOException {
    byte[] bytes = new byte[length];
    for (int done = 0; done < length; done += PIECE) {
      file.read(
          offset + done,
          MemorySegment.ofArray(bytes).asSlice(done, Math.min(PIECE, length - done)));
    }
    return bytes;
  }
}
