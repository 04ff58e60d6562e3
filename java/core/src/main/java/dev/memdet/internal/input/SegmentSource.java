package dev.memdet.internal.input;

import dev.memdet.ElementType;
import dev.memdet.Layout;
import dev.memdet.MatrixSource;
import dev.memdet.Region;
import dev.memdet.internal.host.Failures;
import java.lang.foreign.MemorySegment;
import java.nio.ByteOrder;
import java.util.Optional;

/** A matrix in a segment. Entry (i, j) starts at byte offset + i·rowStride + j·columnStride. */
public record SegmentSource(
    MemorySegment entries,
    int order,
    long offset,
    long rowStride,
    long columnStride,
    ElementType elementType,
    ByteOrder byteOrder)
    implements MatrixSource {
  /** Never started. Only a segment that is not confined is accessible to it. */
  private static final Thread STRANGER = new Thread(null, () -> {}, "memdet", 0, false);

  public SegmentSource {
    double last = order - 1.0;
    double lowest = offset + last * (Math.min(0, rowStride) + (double) Math.min(0, columnStride));
    double highest = offset + last * (Math.max(0, rowStride) + (double) Math.max(0, columnStride));
    if (order < 0
        || (order > 0
            && (lowest < 0 || highest + elementType.bytes() > (double) entries.byteSize()))) {
      throw Failures.input(
          "A matrix of order %d with these strides does not fit in %d bytes.",
          order, entries.byteSize());
    }
  }

  /** A matrix without gaps, in this machine's byte order, that fills the segment. */
  public static MatrixSource dense(
      MemorySegment entries, int order, Layout layout, ElementType type) {
    long size = entries.byteSize();
    int width = type.bytes();
    if (size % width != 0 || size / width != (long) order * order) {
      throw Failures.input(
          "A matrix of order %d has %d entries, but %d bytes hold %d of type %s.",
          order, (long) order * order, size, size / width, type);
    }
    long line = (long) order * width;
    return new SegmentSource(
        entries,
        order,
        0,
        layout == Layout.ROW_MAJOR ? line : width,
        layout == Layout.ROW_MAJOR ? width : line,
        type,
        ByteOrder.nativeOrder());
  }

  /** Its lines one after another, if they are stored so, as this machine's doubles. */
  Optional<MemorySegment> doubles() {
    long line = (long) order * Double.BYTES;
    return elementType == ElementType.FLOAT64
            && byteOrder == ByteOrder.nativeOrder()
            && Math.min(rowStride, columnStride) == Double.BYTES
            && Math.max(rowStride, columnStride) == line
        ? Optional.of(entries.asSlice(offset, order * line))
        : Optional.empty();
  }

  @Override
  public Layout layout() {
    return Math.abs(columnStride) < Math.abs(rowStride) ? Layout.ROW_MAJOR : Layout.COLUMN_MAJOR;
  }

  @Override
  public void read(Region region, double[] into) {
    boolean byRows = layout() == Layout.ROW_MAJOR;
    int lines = byRows ? region.rows() : region.columns();
    int length = byRows ? region.columns() : region.rows();
    long step = byRows ? columnStride : rowStride;
    int run = step == elementType.bytes() ? length : 1;
    for (int line = 0; line < lines; line++) {
      long first =
          offset
              + region.row() * rowStride
              + region.column() * columnStride
              + line * (byRows ? rowStride : columnStride);
      for (int done = 0; done < length; done += run) {
        elementType.decode(
            entries, first + done * step, byteOrder, into, line * length + done, run);
      }
    }
  }

  @Override
  public boolean isThreadSafe() {
    return entries.isAccessibleBy(STRANGER);
  }
}
