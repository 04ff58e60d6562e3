package dev.memdet.formats.internal.hdf5;

import java.io.IOException;
import java.nio.ByteBuffer;

/** Finds where a chunk is stored. Any threads may ask at once. */
interface ChunkIndex {
  /**
   * A chunk's bytes. Bit i of the mask is set if filter i was skipped, and a size of −1 means no
   * filters.
   */
  record Entry(long address, long size, int mask) {
    static final Entry UNWRITTEN = new Entry(Metadata.UNDEFINED, -1, 0);

    /** Reads an address, and then a size and a mask if there is room for them in so many bytes. */
    static Entry read(Metadata metadata, ByteBuffer from, int bytes) {
      long address = metadata.address(from);
      int rest = bytes - metadata.addressBytes;
      return rest == 0
          ? new Entry(address, -1, 0)
          : new Entry(address, Metadata.unsigned(from, rest - Integer.BYTES), from.getInt());
    }
  }

  /** The place counts chunks along each axis. */
  Entry find(int[] place) throws IOException;
}
