package dev.memdet.formats.internal.hdf5;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.stream.IntStream;

/** HDF5's two indexes that number the chunks: the fixed array and the extensible array. */
record ArrayIndexes(Metadata metadata, long header) {
  /** For a dataset with a largest shape. */
  ChunkIndex.Entry inFixedArray(long number) throws IOException {
    ByteBuffer head =
        metadata.block(header, 8L + metadata.lengthBytes + metadata.addressBytes, "FAHD");
    int size = Byte.toUnsignedInt(head.get());
    long page = 1L << head.get();
    long count = Metadata.unsigned(head, metadata.lengthBytes);
    long block = metadata.address(head);
    if (block == Metadata.UNDEFINED) {
      return ChunkIndex.Entry.UNWRITTEN;
    }
    int prefix = 6 + metadata.addressBytes;
    if (count <= page) {
      return entry(
          metadata.block(block, prefix + count * size, "FADB").position(prefix), number, size);
    }
    long bitmap = Math.ceilDiv(Math.ceilDiv(count, page), 8);
    return isSet(metadata.block(block, prefix + bitmap, "FADB").position(prefix), number / page)
        ? inPages(block + prefix + bitmap + Integer.BYTES, page, count, number, size)
        : ChunkIndex.Entry.UNWRITTEN;
  }

  /**
   * For a dataset with one unlimited axis. The first entries are in the index block. Group u of the
   * rest has 2^⌊u/2⌋ data blocks, each 2^⌈u/2⌉ times as long as the shortest.
   */
  ChunkIndex.Entry inExtensibleArray(long number) throws IOException {
    int pointer = metadata.addressBytes;
    ByteBuffer head = metadata.block(header, 12L + 6L * metadata.lengthBytes + pointer, "EAHD");
    int size = Byte.toUnsignedInt(head.get());
    int bits = Byte.toUnsignedInt(head.get());
    int direct = Byte.toUnsignedInt(head.get());
    int shortest = Byte.toUnsignedInt(head.get());
    int fewestPointers = Byte.toUnsignedInt(head.get());
    long page = 1L << head.get();
    long root = metadata.address(Metadata.skip(head, 6L * metadata.lengthBytes));
    if (root == Metadata.UNDEFINED) {
      return ChunkIndex.Entry.UNWRITTEN;
    }
    int nearGroups = 2 * log2(fewestPointers);
    int nearBlocks = 2 * (fewestPointers - 1);
    long pointers = nearBlocks + 1L + bits - log2(shortest) - nearGroups;
    ByteBuffer index =
        metadata
            .block(root, 6L + pointer + (long) direct * size + pointers * pointer, "EAIB")
            .position(6 + pointer);
    if (number < direct) {
      return entry(index, number, size);
    }
    Metadata.skip(index, (long) direct * size);
    int group = log2((number - direct) / shortest + 1);
    long length = (long) shortest << ((group + 1) / 2);
    long inGroup = number - direct - shortest * ((1L << group) - 1);
    long block = inGroup / length;
    int prefix = 6 + pointer + Math.ceilDiv(bits, 8);
    long pages = length > page ? length / page : 0;
    if (group < nearGroups) {
      Metadata.skip(index, IntStream.range(0, group).mapToLong(u -> 1L << (u / 2)).sum() * pointer);
    } else {
      long secondary =
          metadata.address(
              Metadata.skip(index, (long) (nearBlocks + group - nearGroups) * pointer));
      if (secondary == Metadata.UNDEFINED) {
        return ChunkIndex.Entry.UNWRITTEN;
      }
      long bitmap = Math.ceilDiv(pages, 8) << (group / 2);
      index =
          metadata
              .block(secondary, prefix + bitmap + ((long) pointer << (group / 2)), "EASB")
              .position(prefix);
      if (pages > 0 && !isSet(index, block * pages + inGroup % length / page)) {
        return ChunkIndex.Entry.UNWRITTEN;
      }
      Metadata.skip(index, bitmap);
    }
    long data = metadata.address(Metadata.skip(index, block * pointer));
    if (data == Metadata.UNDEFINED) {
      return ChunkIndex.Entry.UNWRITTEN;
    }
    return pages > 0
        ? inPages(data + prefix + Integer.BYTES, page, length, inGroup % length, size)
        : entry(
            metadata.block(data, prefix + length * size, "EADB").position(prefix),
            inGroup % length,
            size);
  }

  private ChunkIndex.Entry inPages(long first, long page, long count, long number, int size)
      throws IOException {
    long start = number / page * page;
    return entry(
        metadata.block(
            first + number / page * (page * size + Integer.BYTES),
            Math.min(page, count - start) * size,
            ""),
        number - start,
        size);
  }

  private ChunkIndex.Entry entry(ByteBuffer entries, long number, int size) {
    return ChunkIndex.Entry.read(metadata, Metadata.skip(entries, number * size), size);
  }

  private static boolean isSet(ByteBuffer bitmap, long bit) {
    return (bitmap.get(bitmap.position() + (int) (bit / 8)) & (0x80 >> (int) (bit % 8))) != 0;
  }

  private static int log2(long number) {
    return 63 - Long.numberOfLeadingZeros(number);
  }
}
