package dev.memdet.formats.internal.array;

import dev.memdet.ElementType;
import dev.memdet.Layout;
import dev.memdet.formats.RawFormat;
import dev.memdet.formats.internal.BadFile;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;

/** An array whose entries lie one after another in a file, uncompressed. */
public record FlatArray(String name, InputFile file, Shape shape, RawFormat format)
    implements StoredArray {
  /** Large enough to make system calls cheap, and small enough to stay in the cache. */
  private static final int BUFFER_BYTES = 64 << 10;

  public FlatArray {
    long end = format.offset() + shape.entries() * format.type().bytes();
    if (end > file.size()) {
      throw BadFile.because(
          name,
          "is truncated: its shape %s needs %d bytes, but it ends at byte %d. Copy or save it"
              + " again.",
          shape,
          end,
          file.size());
    }
  }

  @Override
  public ElementType type() {
    return format.type();
  }

  @Override
  public Layout layout() {
    return format.layout();
  }

  @Override
  public void readRuns(long first, long stride, int runs, int length, double[] into)
      throws IOException {
    int size = type().bytes();
    int most = Math.clamp(length, 1, BUFFER_BYTES / size);
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment stored = arena.allocate((long) most * size, Long.BYTES);
      ByteBuffer buffer = stored.asByteBuffer();
      for (int run = 0; run < runs; run++) {
        for (int done = 0; done < length; done += most) {
          int count = Math.min(most, length - done);
          file.read(
              format.offset() + (first + run * stride + done) * size,
              buffer.clear().limit(count * size));
          type().decode(stored, 0, format.byteOrder(), into, run * length + done, count);
        }
      }
    }
  }

  @Override
  public void close() {
    file.close();
  }
}
