package dev.memdet.formats.internal.container;

import dev.memdet.formats.internal.BadFile;
import dev.memdet.formats.internal.array.Chunks;
import dev.memdet.formats.internal.array.InputFile;
import dev.memdet.formats.internal.codec.Blosc;
import dev.memdet.formats.internal.codec.Checksums;
import dev.memdet.formats.internal.codec.Codec;
import dev.memdet.formats.internal.codec.Compression;
import dev.memdet.formats.internal.codec.Shuffles;
import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.dataset.DatasetBase;
import io.jhdf.dataset.chunked.Chunk;
import io.jhdf.dataset.chunked.ChunkedDatasetBase;
import io.jhdf.filter.LzfFilter;
import io.jhdf.object.message.FilterPipelineMessage;
import java.io.IOException;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * An HDF5 dataset's chunks. jHDF's own decoding skips checksums, sets no limit on sizes and
 * overlooks chunks that a filter left alone, so only its index is used.
 */
final class Hdf5Chunks implements Chunks {
  private final InputFile file;
  private final long base;
  private final int bytes;
  private final List<Codec> filters = new ArrayList<>();
  private final Map<List<Integer>, Chunk> index = new HashMap<>();

  Hdf5Chunks(
      InputFile file, String name, DatasetBase dataset, long base, int bytes, boolean reversed) {
    this.file = file;
    this.base = base;
    this.bytes = bytes;
    for (FilterPipelineMessage pipeline :
        dataset.getHeader().getMessagesOfType(FilterPipelineMessage.class)) {
      pipeline
          .getFilters()
          .forEach(filter -> filters.add(codec(filter, dataset.getDataType().getSize(), name)));
    }
    int[] size = ((ChunkedDataset) dataset).getChunkDimensions();
    for (Object listed : lookup(dataset).values()) {
      Chunk chunk = (Chunk) listed;
      List<Integer> place =
          IntStream.range(0, size.length)
              .mapToObj(axis -> (int) (chunk.getChunkOffset()[axis] / size[axis]))
              .toList();
      // Some indexes also list the chunks that were never written, with an address of all ones.
      if (chunk.getAddress() != -1) {
        index.put(reversed ? List.copyOf(place.reversed()) : place, chunk);
      }
    }
  }

  @Override
  public Optional<byte[]> decode(int[] place) throws IOException {
    Chunk chunk = index.get(Arrays.stream(place).boxed().toList());
    if (chunk == null) {
      return Optional.empty();
    }
    if (chunk.getAddress() < 0 || chunk.getSize() < 0 || chunk.getSize() > Codec.bound(bytes)) {
      throw new IOException("its address or size is impossible");
    }
    List<Codec> applied =
        IntStream.range(0, filters.size())
            .filter(i -> !chunk.getFilterMask().get(i))
            .mapToObj(filters::get)
            .toList();
    return Optional.of(
        Codec.undo(applied, file.read(base + chunk.getAddress(), chunk.getSize()), bytes));
  }

  @Override
  public void close() {
    file.close();
  }

  private static Codec codec(FilterPipelineMessage.FilterInfo filter, int width, String name) {
    int[] settings = filter.getData();
    return switch (filter.getId()) {
      case 1 -> Compression::zlib;
      case 2 -> Shuffles.ofBytes(width);
      case 3 -> Checksums.fletcher32();
      case 32_000 -> (encoded, _) -> new LzfFilter().decode(encoded, settings);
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
