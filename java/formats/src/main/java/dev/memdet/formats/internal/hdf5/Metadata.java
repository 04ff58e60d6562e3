package dev.memdet.formats.internal.hdf5;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.memdet.formats.internal.array.InputFile;
import io.jhdf.checksum.ChecksumUtils;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Reads the structures of an HDF5 file, whose addresses and lengths have sizes of its own choice.
 */
final class Metadata {
  /** The address of what was never written. */
  static final long UNDEFINED = -1;

  private static final int LARGEST_BLOCK = 1 << 24;
  private static final int CACHED_BLOCKS = 64;

  final InputFile file;
  final long base;
  final int addressBytes;
  final int lengthBytes;
  private final Map<List<Long>, ByteBuffer> verified = new ConcurrentHashMap<>();

  Metadata(InputFile file, long base, int addressBytes, int lengthBytes) {
    this.file = file;
    this.base = base;
    this.addressBytes = addressBytes;
    this.lengthBytes = lengthBytes;
  }

  ByteBuffer read(long address, long bytes) throws IOException {
    if (address < 0 || bytes < 0 || bytes > LARGEST_BLOCK) {
      throw new IOException("a structure at byte " + address + " has an impossible place or size");
    }
    return ByteBuffer.wrap(file.read(base + address, (int) bytes)).order(ByteOrder.LITTLE_ENDIAN);
  }

  /**
   * So many bytes that a checksum follows. After a signature, it skips the version and the type.
   */
  ByteBuffer block(long address, long bytes, String signature) throws IOException {
    ByteBuffer block = verified.get(List.of(address, bytes));
    if (block == null) {
      block = read(address, bytes + Integer.BYTES);
      if (ChecksumUtils.checksum(block.slice(0, (int) bytes)) != block.getInt((int) bytes)
          || !block.slice(0, signature.length()).equals(US_ASCII.encode(signature))) {
        throw new IOException("its chunk index is corrupt at byte " + (base + address));
      }
      if (verified.size() >= CACHED_BLOCKS) {
        verified.clear();
      }
      verified.put(List.of(address, bytes), block);
    }
    return block.duplicate().order(ByteOrder.LITTLE_ENDIAN).position(signature.isEmpty() ? 0 : 6);
  }

  long address(ByteBuffer from) {
    long address = unsigned(from, addressBytes);
    return addressBytes < Long.BYTES && address == (1L << (8 * addressBytes)) - 1
        ? UNDEFINED
        : address;
  }

  static long unsigned(ByteBuffer from, int bytes) {
    long value = 0;
    for (int i = 0; i < bytes; i++) {
      value |= Byte.toUnsignedLong(from.get()) << (8 * i);
    }
    return value;
  }

  static ByteBuffer skip(ByteBuffer buffer, long bytes) {
    return buffer.position(Math.toIntExact(buffer.position() + bytes));
  }

  /** The body of an object's first message of a type, wherever its header continues. */
  ByteBuffer message(long header, int wanted) throws IOException {
    ByteBuffer start = read(header, 16);
    boolean old = start.get(0) == 1;
    int flags = old ? 0 : start.get(5);
    long at = header + 6 + ((flags & 32) == 0 ? 0 : 16) + ((flags & 16) == 0 ? 0 : 4);
    int width = 1 << (flags & 3);
    Deque<ByteBuffer> parts =
        new ArrayDeque<>(
            List.of(
                old
                    ? read(header + 16, start.getInt(8))
                    : read(at + width, unsigned(read(at, width), width))));
    int prefix = old ? 8 : (flags & 4) == 0 ? 4 : 6;
    for (int seen = 0; !parts.isEmpty() && seen < 10_000; seen++) {
      for (ByteBuffer part = parts.remove(); part.remaining() >= prefix; ) {
        int first = part.position();
        long type = unsigned(part, old ? 2 : 1);
        int size = (int) unsigned(part, 2);
        ByteBuffer body = part.slice(first + prefix, size).order(ByteOrder.LITTLE_ENDIAN);
        part.position(first + prefix + size);
        if (type == wanted) {
          return body;
        }
        if (type == 16) {
          parts.add(
              read(address(body) + (old ? 0 : 4), unsigned(body, lengthBytes) - (old ? 0 : 8)));
        }
      }
    }
    throw new IOException("a dataset's header has no message of type " + wanted);
  }
}
