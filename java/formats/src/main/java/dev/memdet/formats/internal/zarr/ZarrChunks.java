package dev.memdet.formats.internal.zarr;

import dev.memdet.formats.internal.array.Chunks;
import dev.memdet.formats.internal.codec.Checksums;
import dev.memdet.formats.internal.codec.Codec;
import dev.memdet.formats.internal.container.KeyStore;
import dev.memdet.formats.internal.zarr.ZarrMetadata.Sharding;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.Collectors;

/** A Zarr array's chunks, each under a key of its own or inside a shard. */
record ZarrChunks(KeyStore store, String prefix, ZarrMetadata array, int bytes) implements Chunks {
  private static final int INDEX_ENTRY = 2 * Long.BYTES;
  private static final int LONGEST_INDEX = 16 << 20;

  @Override
  public Optional<byte[]> decode(int[] index) throws IOException {
    Optional<byte[]> stored =
        array.sharding().isPresent()
            ? fromShard(index, array.sharding().get())
            : store.read(key(index), Codec.bound(bytes));
    return stored.isEmpty() ? stored : Optional.of(Codec.undo(array.codecs(), stored.get(), bytes));
  }

  @Override
  public void close() {
    store.close();
  }

  private Optional<byte[]> fromShard(int[] index, Sharding sharding) throws IOException {
    int[] shard = new int[index.length];
    long slot = 0;
    long slots = 1;
    for (int axis = 0; axis < index.length; axis++) {
      int along = sharding.shard().length(axis) / array.chunk().length(axis);
      shard[axis] = index[axis] / along;
      slot = slot * along + index[axis] % along;
      slots *= along;
    }
    String key = key(shard);
    long size = store.size(key);
    if (size < 0) {
      return Optional.empty();
    }
    long length = slots * INDEX_ENTRY + (sharding.indexHasChecksum() ? Integer.BYTES : 0);
    if (length > Math.min(size, LONGEST_INDEX)) {
      throw new IOException(
          "the shard " + key + " is cut short, or its index is past the limit of 16 MiB");
    }
    byte[] table = store.read(key, sharding.indexAtEnd() ? size - length : 0, (int) length);
    ByteBuffer entries =
        ByteBuffer.wrap(
                sharding.indexHasChecksum()
                    ? Checksums.crc32c().decode(table, table.length)
                    : table)
            .order(ByteOrder.LITTLE_ENDIAN);
    long offset = entries.getLong((int) slot * INDEX_ENTRY);
    long count = entries.getLong((int) slot * INDEX_ENTRY + Long.BYTES);
    if (offset == -1 && count == -1) {
      return Optional.empty();
    }
    if (offset < 0 || count < 0 || count > Codec.bound(bytes) || offset > size - count) {
      throw new IOException("the index of the shard " + key + " points outside it");
    }
    return Optional.of(store.read(key, offset, (int) count));
  }

  private String key(int[] index) {
    return prefix
        + array.keyPrefix()
        + Arrays.stream(index)
            .mapToObj(String::valueOf)
            .collect(Collectors.joining(array.separator()));
  }
}
