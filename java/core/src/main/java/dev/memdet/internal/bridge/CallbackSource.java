package dev.memdet.internal.bridge;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;

import dev.memdet.ElementType;
import dev.memdet.Layout;
import dev.memdet.MatrixSource;
import dev.memdet.Region;
import dev.memdet.internal.host.Failures;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** A matrix that another language writes into native memory, a block at a time. */
record CallbackSource(
    int order, Layout layout, ElementType elementType, int outputs, BlockReader reader)
    implements MatrixSource {
  @Override
  public void read(Region region, double[] into) {
    int count = region.rows() * region.columns();
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment block = arena.allocate(JAVA_DOUBLE, count);
      if (!reader.read(
          region.row(), region.column(), region.rows(), region.columns(), block.address())) {
        throw Failures.input(
                "The callback failed on the %d by %d block at row %d, column %d.",
                region.rows(), region.columns(), region.row(), region.column())
            .at(region.row(), region.column());
      }
      MemorySegment.copy(block, JAVA_DOUBLE, 0, into, 0, count);
    }
  }

  /** Few large blocks make few calls, and decode each chunk of a chunked array only a few times. */
  @Override
  public boolean prefersSquares() {
    return true;
  }
}
