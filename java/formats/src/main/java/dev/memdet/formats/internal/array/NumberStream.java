package dev.memdet.formats.internal.array;

import dev.memdet.ElementType;
import dev.memdet.formats.internal.BadFile;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.foreign.MemorySegment;
import java.nio.ByteOrder;

/** Numbers of one type, decoded one after another from a stream. */
public final class NumberStream implements AutoCloseable {
  private static final int BATCH = 4096;

  private final InputStream in;
  private final String name;
  private final ElementType type;
  private final ByteOrder byteOrder;
  private final double[] batch = new double[BATCH];
  private long left;
  private int at;
  private int end;

  public NumberStream(
      InputStream in, String name, ElementType type, ByteOrder byteOrder, long count) {
    this.in = in;
    this.name = name;
    this.type = type;
    this.byteOrder = byteOrder;
    left = count;
  }

  public double next() throws IOException {
    if (at == end) {
      at = 0;
      end = (int) Math.min(BATCH, left);
      byte[] bytes = in.readNBytes(end * type.bytes());
      if (end == 0 || bytes.length < end * type.bytes()) {
        throw BadFile.because(name, "is truncated or corrupt: it has too few entries.");
      }
      type.decode(MemorySegment.ofArray(bytes), 0, byteOrder, batch, 0, end);
      left -= end;
    }
    return batch[at++];
  }

  public long nextIndex() throws IOException {
    return (long) next();
  }

  public ElementType type() {
    return type;
  }

  /** Reads on to the stream's end, which is where a checksum is verified. */
  public void drain() throws IOException {
    in.transferTo(OutputStream.nullOutputStream());
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
