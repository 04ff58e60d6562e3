package dev.memdet.formats.internal.hdf5;

import java.io.IOException;
import java.nio.ByteBuffer;

/** HDF5's version 2 B-tree of chunks, for a dataset with several unlimited axes. */
record BTreeIndex(Metadata metadata, long header) implements ChunkIndex {
  /** A node's signature, version, type and checksum. */
  private static final int OVERHEAD = 10;

  @Override
  public Entry find(int[] place) throws IOException {
    int pointer = metadata.addressBytes;
    ByteBuffer head = metadata.block(header, 18L + pointer + metadata.lengthBytes, "BTHD");
    long nodeBytes = Metadata.unsigned(head, 4);
    int size = (int) Metadata.unsigned(head, 2);
    int depth = (int) Metadata.unsigned(head, 2);
    long node = metadata.address(Metadata.skip(head, 2));
    long records = Metadata.unsigned(head, 2);
    // A child has its address, its number of records, and its subtree's, each as short as can be.
    long most = (nodeBytes - OVERHEAD) / size;
    int countBytes = bytesFor(most);
    int[] childBytes = new int[depth + 1];
    for (int level = 1; level <= depth; level++) {
      childBytes[level] = pointer + countBytes + (level > 1 ? bytesFor(most) : 0);
      long own = (nodeBytes - OVERHEAD - childBytes[level]) / (size + childBytes[level]);
      most = (own + 1) * most + own;
    }
    int entryBytes = size - Long.BYTES * place.length;
    for (; node != Metadata.UNDEFINED; depth--) {
      ByteBuffer block =
          metadata.block(
              node,
              6 + records * size + (records + 1) * childBytes[depth],
              depth == 0 ? "BTLF" : "BTIN");
      int before = 0;
      while (before < records && compare(block, 6 + before * size + entryBytes, place) < 0) {
        before++;
      }
      if (before < records && compare(block, 6 + before * size + entryBytes, place) == 0) {
        return Entry.read(metadata, block.position(6 + before * size), entryBytes);
      }
      if (depth == 0) {
        break;
      }
      node =
          metadata.address(
              Metadata.skip(block, records * size + (long) before * childBytes[depth]));
      records = Metadata.unsigned(block, countBytes);
    }
    return Entry.UNWRITTEN;
  }

  private static int compare(ByteBuffer block, int at, int[] place) {
    int order = 0;
    for (int axis = 0; axis < place.length && order == 0; axis++) {
      order = Long.compare(block.getLong(at + Long.BYTES * axis), place[axis]);
    }
    return order;
  }

  private static int bytesFor(long number) {
    return (63 - Long.numberOfLeadingZeros(number)) / 8 + 1;
  }
}
