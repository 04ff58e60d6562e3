package dev.memdet.internal.checkpoint;

import dev.memdet.internal.factor.Note;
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
 * What the journal holds for one finished step. All of it is little-endian: the lengths of the two
 * lists, the flops, each block, each number of the note, and a CRC-32C of all that.
 */
record StepRecord(double flops, List<Block> blocks, Note note) {
  static final int HEAD_BYTES = 2 * Integer.BYTES;
  private static final int BLOCK_BYTES = 2 * Long.BYTES + Integer.BYTES;
  private static final int PIECE = 1 << 20;

  /** Bytes of the tile file, and their CRC-32C. */
  record Block(long offset, long bytes, int checksum) {
    static Block of(long offset, MemorySegment contents) {
      CRC32C sum = new CRC32C();
      for (long done = 0; done < contents.byteSize(); done += PIECE) {
        sum.update(
            contents.asSlice(done, Math.min(PIECE, contents.byteSize() - done)).asByteBuffer());
      }
      return new Block(offset, contents.byteSize(), (int) sum.getValue());
    }

    boolean isIntactIn(TileFile file) throws IOException {
      if (offset + bytes > file.size()) {
        return false;
      }
      CRC32C sum = new CRC32C();
      try (Arena arena = Arena.ofConfined()) {
        MemorySegment buffer = arena.allocate(Math.min(PIECE, bytes));
        for (long done = 0; done < bytes; done += PIECE) {
          MemorySegment piece = buffer.asSlice(0, Math.min(PIECE, bytes - done));
          file.read(offset + done, piece);
          sum.update(piece.asByteBuffer());
        }
      }
      return (int) sum.getValue() == checksum;
    }
  }

  byte[] encode() {
    double[] numbers = note.toArray();
    ByteBuffer bytes =
        ByteBuffer.allocate(Math.toIntExact(length(blocks.size(), numbers.length)))
            .order(ByteOrder.LITTLE_ENDIAN);
    bytes.putInt(blocks.size()).putInt(numbers.length).putDouble(flops);
    blocks.forEach(
        block -> bytes.putLong(block.offset()).putLong(block.bytes()).putInt(block.checksum()));
    bytes.asDoubleBuffer().put(numbers);
    int end = bytes.limit() - Integer.BYTES;
    return bytes.putInt(end, checksum(bytes.array(), end)).array();
  }

  /** The length that a record's first bytes claim for it. */
  static long length(byte[] head) {
    ByteBuffer counts = ByteBuffer.wrap(head).order(ByteOrder.LITTLE_ENDIAN);
    return length(Integer.toUnsignedLong(counts.getInt()), Integer.toUnsignedLong(counts.getInt()));
  }

  /** Nothing, if the bytes are torn or corrupt. */
  static Optional<StepRecord> decode(byte[] encoded) {
    ByteBuffer bytes = ByteBuffer.wrap(encoded).order(ByteOrder.LITTLE_ENDIAN);
    int end = encoded.length - Integer.BYTES;
    if (bytes.getInt(end) != checksum(encoded, end)) {
      return Optional.empty();
    }
    int count = bytes.getInt();
    double[] numbers = new double[bytes.getInt()];
    double flops = bytes.getDouble();
    List<Block> blocks =
        Stream.generate(() -> new Block(bytes.getLong(), bytes.getLong(), bytes.getInt()))
            .limit(count)
            .toList();
    bytes.asDoubleBuffer().get(numbers);
    return Optional.of(new StepRecord(flops, blocks, new Note(numbers)));
  }

  private static long length(long blocks, long numbers) {
    return HEAD_BYTES
        + Double.BYTES
        + blocks * BLOCK_BYTES
        + numbers * Double.BYTES
        + Integer.BYTES;
  }

  private static int checksum(byte[] bytes, int length) {
    CRC32C sum = new CRC32C();
    sum.update(bytes, 0, length);
    return (int) sum.getValue();
  }
}
