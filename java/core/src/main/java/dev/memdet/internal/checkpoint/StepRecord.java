package dev.memdet.internal.checkpoint;

import dev.memdet.internal.factor.StepState;
import dev.memdet.internal.store.TileFile;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import java.util.zip.CRC32C;

/**
 * What follows the blocks in a step's file. All of it is little-endian: each block, each number of
 * the state, the basis, the lengths of the two lists, and a CRC-32C of all that.
 *
 * @param basis a digest of what the step was computed from
 */
public record StepRecord(int basis, List<Block> blocks, StepState state) {
  private static final int TAIL_BYTES = 4 * Integer.BYTES;
  private static final int BLOCK_BYTES = 2 * Long.BYTES + Integer.BYTES;

  /** Files pass through buffers of this size. */
  private static final int PIECE = 1 << 18;

  /**
   * Some tiles' bytes, and their CRC-32C.
   *
   * @param offset where they would be if the whole factor were one file
   */
  record Block(long offset, long bytes, int checksum) {
    static Block of(long offset, MemorySegment contents) {
      CRC32C sum = new CRC32C();
      for (long done = 0; done < contents.byteSize(); done += PIECE) {
        sum.update(piece(contents, done).asByteBuffer());
      }
      return new Block(offset, contents.byteSize(), (int) sum.getValue());
    }
  }

  /** The record at the end of a file, unless it is torn or corrupt. */
  static Optional<StepRecord> readFrom(TileFile file) throws IOException {
    long size = file.size();
    if (size < TAIL_BYTES) {
      return Optional.empty();
    }
    ByteBuffer tail = readEnd(file, TAIL_BYTES);
    int basis = tail.getInt();
    long count = Integer.toUnsignedLong(tail.getInt());
    long numbers = Integer.toUnsignedLong(tail.getInt());
    if (length(count, numbers) > Math.min(size, Integer.MAX_VALUE - 8)) {
      return Optional.empty();
    }
    ByteBuffer bytes = readEnd(file, (int) length(count, numbers));
    if (tail.getInt() != checksum(bytes)) {
      return Optional.empty();
    }
    List<Block> blocks =
        Stream.generate(() -> new Block(bytes.getLong(), bytes.getLong(), bytes.getInt()))
            .limit(count)
            .toList();
    double[] state = new double[(int) numbers];
    bytes.asDoubleBuffer().get(state);
    boolean whole = blocks.stream().mapToLong(Block::bytes).sum() + bytes.limit() == size;
    return whole
        ? Optional.of(new StepRecord(basis, blocks, new StepState(state)))
        : Optional.empty();
  }

  @SuppressWarnings("ByteBufferBackingArray") // It wraps a whole array.
  void appendTo(TileFile file) throws IOException {
    MemorySegment bytes = MemorySegment.ofArray(encode().array());
    long start = file.size();
    for (long done = 0; done < bytes.byteSize(); done += PIECE) {
      file.write(start + done, piece(bytes, done));
    }
  }

  /** It covers the blocks' own checksums and the basis, and so all that went into the step. */
  int checksum() {
    ByteBuffer bytes = encode();
    return bytes.getInt(bytes.limit() - Integer.BYTES);
  }

  /** Whether the file's blocks have their checksums. */
  boolean describes(TileFile file) throws IOException {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment buffer = arena.allocate(Math.min(PIECE, file.size()));
      long start = 0;
      for (Block block : blocks) {
        CRC32C sum = new CRC32C();
        for (long done = 0; done < block.bytes(); done += PIECE) {
          MemorySegment piece = buffer.asSlice(0, Math.min(PIECE, block.bytes() - done));
          file.read(start + done, piece);
          sum.update(piece.asByteBuffer());
        }
        if ((int) sum.getValue() != block.checksum()) {
          return false;
        }
        start += block.bytes();
      }
    }
    return true;
  }

  private ByteBuffer encode() {
    double[] numbers = state.toArray();
    ByteBuffer bytes =
        ByteBuffer.allocate(Math.toIntExact(length(blocks.size(), numbers.length)))
            .order(ByteOrder.LITTLE_ENDIAN);
    blocks.forEach(
        block -> bytes.putLong(block.offset()).putLong(block.bytes()).putInt(block.checksum()));
    bytes.asDoubleBuffer().put(numbers);
    bytes
        .position(bytes.limit() - TAIL_BYTES)
        .putInt(basis)
        .putInt(blocks.size())
        .putInt(numbers.length);
    return bytes.putInt(checksum(bytes));
  }

  private static ByteBuffer readEnd(TileFile file, int length) throws IOException {
    byte[] bytes = new byte[length];
    long start = file.size() - length;
    for (int done = 0; done < length; done += PIECE) {
      file.read(start + done, piece(MemorySegment.ofArray(bytes), done));
    }
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  private static MemorySegment piece(MemorySegment whole, long start) {
    return whole.asSlice(start, Math.min(PIECE, whole.byteSize() - start));
  }

  private static long length(long blocks, long numbers) {
    return blocks * BLOCK_BYTES + numbers * Double.BYTES + TAIL_BYTES;
  }

  @SuppressWarnings("ByteBufferBackingArray") // Each wraps a whole array.
  private static int checksum(ByteBuffer record) {
    CRC32C sum = new CRC32C();
    sum.update(record.array(), 0, record.limit() - Integer.BYTES);
    return (int) sum.getValue();
  }
}
