package dev.memdet.formats.internal.hdf5;

import dev.memdet.formats.internal.BadFile;
import dev.memdet.formats.internal.array.Chunks;
import dev.memdet.formats.internal.codec.Blosc;
import dev.memdet.formats.internal.codec.Checksums;
import dev.memdet.formats.internal.codec.Codec;
import dev.memdet.formats.internal.codec.Compression;
import dev.memdet.formats.internal.codec.Shuffles;
import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.dataset.DatasetBase;
import io.jhdf.dataset.chunked.Chunk;
import io.jhdf.dataset.chunked.ChunkedDatasetBase;
import io.jhdf.object.message.FilterPipelineMessage;
import java.io.IOException;
import java.lang.reflect.Method;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * An HDF5 dataset's chunks. jHDF's own decoding skips checksums, sets no limit on sizes and
 * overlooks chunks that a filter left alone. It also misnumbers the chunks of resizable datasets,
 * so only its reader of the oldest index is used.
 */
final class Hdf5Chunks implements Chunks {
  private static final int LAYOUT_MESSAGE = 8;

  private final Metadata metadata;
  private final int bytes;
  private final boolean reversed;
  private final int[] shape;
  private final int[] chunk;
  private final List<Codec> filters = new ArrayList<>();
  private final boolean edgesUnfiltered;
  private final ChunkIndex index;

  Hdf5Chunks(Metadata metadata, String name, DatasetBase dataset, int bytes, boolean reversed)
      throws IOException {
    this.metadata = metadata;
    this.bytes = bytes;
    this.reversed = reversed;
    for (FilterPipelineMessage pipeline :
        dataset.getHeader().getMessagesOfType(FilterPipelineMessage.class)) {
      pipeline
          .getFilters()
          .forEach(filter -> filters.add(codec(filter, dataset.getDataType().getSize(), name)));
    }
    shape = dataset.getDimensions();
    chunk = ((ChunkedDataset) dataset).getChunkDimensions();
    ByteBuffer layout = metadata.message(dataset.getAddress(), LAYOUT_MESSAGE);
    boolean old = layout.get(0) < 4;
    edgesUnfiltered = !old && (layout.get(2) & 1) != 0;
    index = old ? oldIndex(dataset) : index(layout, dataset.getMaxSize());
  }

  @Override
  public Optional<byte[]> decode(int[] given) throws IOException {
    int[] place =
        IntStream.range(0, given.length)
            .map(axis -> given[reversed ? given.length - 1 - axis : axis])
            .toArray();
    ChunkIndex.Entry entry;
    try {
      entry = index.find(place);
    } catch (IllegalArgumentException
        | IndexOutOfBoundsException
        | BufferUnderflowException
        | ArithmeticException e) {
      throw new IOException("its index is corrupt", e);
    }
    if (entry.address() == Metadata.UNDEFINED) {
      return Optional.empty();
    }
    long size = entry.size() == -1 ? bytes : entry.size();
    if (entry.address() < 0 || size < 0 || size > Codec.bound(bytes)) {
      throw new IOException("its address or size is impossible");
    }
    boolean plain =
        edgesUnfiltered
            && IntStream.range(0, place.length)
                .anyMatch(axis -> (place[axis] + 1L) * chunk[axis] > shape[axis]);
    List<Codec> applied =
        IntStream.range(0, plain ? 0 : filters.size())
            .filter(i -> ((entry.mask() >> i) & 1) == 0)
            .mapToObj(filters::get)
            .toList();
    return Optional.of(
        Codec.undo(
            applied, metadata.file.read(metadata.base + entry.address(), (int) size), bytes));
  }

  /** From a layout message of version 4 or later. */
  private ChunkIndex index(ByteBuffer layout, long[] largest) throws IOException {
    boolean filtered = (layout.get(2) & 2) != 0;
    int kind = layout.position(5 + layout.get(3) * layout.get(4)).get();
    if (kind == 1) {
      long size = filtered ? Metadata.unsigned(layout, metadata.lengthBytes) : -1;
      int mask = filtered ? layout.getInt() : 0;
      ChunkIndex.Entry only = new ChunkIndex.Entry(metadata.address(layout), size, mask);
      return _ -> only;
    }
    long address =
        metadata.address(Metadata.skip(layout, kind == 2 ? 0 : kind == 3 ? 1 : kind == 4 ? 5 : 6));
    if (address == Metadata.UNDEFINED) {
      return _ -> ChunkIndex.Entry.UNWRITTEN;
    }
    ArrayIndexes arrays = new ArrayIndexes(metadata, address);
    return switch (kind) {
      case 2 -> place -> new ChunkIndex.Entry(address + number(place, largest) * bytes, -1, 0);
      case 3 -> place -> arrays.inFixedArray(number(place, largest));
      case 4 -> place -> arrays.inExtensibleArray(number(place, largest));
      case 5 -> new BTreeIndex(metadata, address);
      default -> throw new IOException("its chunk index is of the unknown kind " + kind);
    };
  }

  /** Chunks are numbered over the largest shape, with an unlimited axis as the slowest. */
  private long number(int[] place, long[] largest) {
    long number = 0;
    long count = 1;
    long slowest = 0;
    for (int axis = 0; axis < place.length; axis++) {
      if (largest[axis] < 0 || largest[axis] == (1L << (8 * metadata.lengthBytes)) - 1) {
        slowest = place[axis];
      } else {
        long along = Math.ceilDiv(largest[axis], chunk[axis]);
        number = number * along + place[axis];
        count *= along;
      }
    }
    return slowest * count + number;
  }

  private ChunkIndex oldIndex(DatasetBase dataset) {
    Map<List<Integer>, ChunkIndex.Entry> entries = new HashMap<>();
    for (Object listed : lookup(dataset).values()) {
      Chunk one = (Chunk) listed;
      entries.put(
          IntStream.range(0, chunk.length)
              .mapToObj(axis -> (int) (one.getChunkOffset()[axis] / chunk[axis]))
              .toList(),
          new ChunkIndex.Entry(
              one.getAddress(),
              one.getSize(),
              one.getFilterMask().stream().map(bit -> 1 << bit).sum()));
    }
    return place ->
        entries.getOrDefault(Arrays.stream(place).boxed().toList(), ChunkIndex.Entry.UNWRITTEN);
  }

  @Override
  public void close() {
    metadata.file.close();
  }

  private static Codec codec(FilterPipelineMessage.FilterInfo filter, int width, String name) {

    return switch (filter.getId()) {
      case 1 -> Compression::zlib;
      case 2 -> Shuffles.ofBytes(width);
      case 3 -> Checksums.fletcher32();
      case 32_000 -> Compression::lzf;
      case 32_001 -> Blosc::decode;
      case 32_015 -> Compression::zstd;
      default ->
          throw BadFile.because(
              name,
              "uses the unsupported filter %s (number %d). Save it with gzip, or with none.",
              filter.getName(),
              filter.getId());
    };
  }

  /** jHDF has no public way to a chunk's address. */
  private static Map<?, ?> lookup(DatasetBase dataset) {
    try {
      Method lookup = ChunkedDatasetBase.class.getDeclaredMethod("getChunkLookup");
      lookup.setAccessible(true);
      return (Map<?, ?>) lookup.invoke(dataset);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("the chunk index cannot be read", e);
    }
  }
}
