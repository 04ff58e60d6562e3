package dev.memdet.internal.input;

import dev.memdet.ElementType;
import dev.memdet.Layout;
import dev.memdet.MatrixSource;
import dev.memdet.Region;
import dev.memdet.internal.host.Failures;
import java.lang.foreign.MemorySegment;
import java.nio.ByteOrder;

/** A matrix without gaps in a segment. */
public record SegmentSource(
    MemorySegment entries, int order, Layout layout, ElementType elementType, ByteOrder byteOrder)
    implements MatrixSource {
  /** Never started. Only a segment that is not confined is accessible to it. */
  private static final Thread STRANGER = new Thread(null, () -> {}, "memdet", 0, false);

  public SegmentSource {
    long size = entries.byteSize();
    int width = elementType.bytes();
    if (order < 0 || size % width != 0 || size / width != (long) order * order) {
      throw Failures.input(
          "A matrix of order %d has %d entries, but %d bytes hold %d of type %s.",
          order, (long) order * order, size, size / width, elementType);
    }
  }

  @Override
  public void read(Region region, double[] into) {
    boolean byRows = layout == Layout.ROW_MAJOR;
    int lines = byRows ? region.rows() : region.columns();
    int length = byRows ? region.columns() : region.rows();
    long first =
        byRows
            ? (long) region.row() * order + region.column()
            : (long) region.column() * order + region.row();
    for (int line = 0; line < lines; line++) {
      long offset = (first + (long) line * order) * elementType.bytes();
      elementType.decode(entries, offset, byteOrder, into, line * length, length);
    }
  }

  @Override
  public boolean isThreadSafe() {
    return entries.isAccessibleBy(STRANGER);
  }
}
