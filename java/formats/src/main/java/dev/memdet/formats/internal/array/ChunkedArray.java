package dev.memdet.formats.internal.array;

import dev.memdet.ElementType;
import dev.memdet.Layout;
import dev.memdet.Memdet;
import dev.memdet.formats.RawFormat;
import dev.memdet.formats.ReadOptions;
import dev.memdet.formats.internal.BadFile;
import dev.memdet.formats.internal.array.ChunkGrid.Piece;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A chunked array, read through a cache. Where the chunks' shape defeats the cache, it is converted
 * into scratch instead, so that chunks are decoded about four times over at most, however they are
 * read.
 */
public final class ChunkedArray implements StoredArray {
  private static final long LARGEST_CHUNK = 1L << 30;
  private static final long AMPLE_CACHE = 512L << 20;
  private static final int MOST_CACHED = 1 << 14;
  private static final int PASSES_BEFORE_CONVERSION = 3;

  /** A chunk that is being decoded exists as stored, as decompressed and as unshuffled. */
  private static final int COPIES = 3;

  /** This much is part of the process's fixed overhead. */
  private static final long FREE_BYTES = 16L << 20;

  private static final byte[] MISSING = {};

  private final String name;
  private final Shape shape;
  private final RawFormat format;
  private final byte[] fill;
  private final Chunks chunks;
  private final ReadOptions options;
  private final ChunkGrid grid;
  private final int chunkBytes;
  private final int decoders;
  private final java.util.concurrent.Semaphore decoding;
  private final ChunkCache cache;
  private volatile @Nullable FlatArray converted;

  /** Takes over the chunks. The fill is one stored entry, for those that are missing. */
  public ChunkedArray(
      String name,
      Shape shape,
      Shape chunk,
      RawFormat format,
      byte[] fill,
      Chunks chunks,
      ReadOptions options) {
    this.name = name;
    this.shape = shape;
    this.format = format;
    this.fill = fill;
    this.chunks = chunks;
    this.options = options;
    chunkBytes = bytesOf(name, shape, chunk, format.type());
    grid = new ChunkGrid(shape, chunk, format.layout());
    long budget = options.maxMemory().orElseGet(() -> Memdet.environment().defaultBudgetBytes());
    long room = Math.clamp(budget / 8, FREE_BYTES / 4, AMPLE_CACHE);
    cache =
        new ChunkCache(
            Math.clamp(Math.min(room / chunkBytes, grid.count()), 1, MOST_CACHED), this::decode);
    decoders =
        Math.clamp(
            Math.min(room / COPIES / chunkBytes, cache.capacity()),
            1,
            Runtime.getRuntime().availableProcessors());
    decoding = new java.util.concurrent.Semaphore(decoders);
  }

  /** The size of a decoded chunk, if its shape is one that can be read. */
  public static int bytesOf(String name, Shape shape, Shape chunk, ElementType type) {
    if (chunk.axes() != shape.axes() || chunk.entries() == 0) {
      throw BadFile.because(
          name, "is corrupt: chunks of shape %s cannot make up the shape %s.", chunk, shape);
    }
    if (chunk.entries() * type.bytes() > LARGEST_CHUNK) {
      throw BadFile.because(
          name,
          "has chunks of shape %s, which decompress to more than the limit of 1 GiB. Save it with"
              + " smaller ones.",
          chunk);
    }
    return (int) (chunk.entries() * type.bytes());
  }

  @Override
  public void readRuns(long first, long stride, int runs, int length, double[] into)
      throws IOException {
    FlatArray flat = converted;
    if (flat != null || cache.decoded() > PASSES_BEFORE_CONVERSION * grid.count()) {
      (flat == null ? convert() : flat).readRuns(first, stride, runs, length, into);
      return;
    }
    // Pieces are served chunk by chunk, so that one read decodes no chunk twice.
    Map<Long, List<int[]>> wanted = new LinkedHashMap<>();
    for (int run = 0; run < runs; run++) {
      for (int done = 0; done < length; ) {
        Piece piece = grid.pieceAt(first + run * stride + done, length - done);
        wanted
            .computeIfAbsent(piece.chunk(), _ -> new ArrayList<>())
            .add(new int[] {piece.offset(), run * length + done, piece.length()});
        done += piece.length();
      }
    }
    Map<ChunkCache.Lease, List<int[]>> pending = new LinkedHashMap<>();
    for (Map.Entry<Long, List<int[]>> chunk : wanted.entrySet()) {
      ChunkCache.Lease lease = cache.start(chunk.getKey());
      if (lease.isReady()) {
        copy(lease, chunk.getValue(), into);
      } else {
        pending.put(lease, chunk.getValue());
      }
    }
    for (Map.Entry<ChunkCache.Lease, List<int[]>> chunk : pending.entrySet()) {
      copy(chunk.getKey(), chunk.getValue(), into);
    }
  }

  private void copy(ChunkCache.Lease lease, List<int[]> pieces, double[] into) throws IOException {
    try (lease) {
      copy(lease.bytes(), pieces, into);
    }
  }

  /** Each piece is its offset in the chunk, its index in the array and its length. */
  private void copy(byte[] chunk, List<int[]> pieces, double[] into) {
    boolean missing = chunk.length == 0;
    MemorySegment stored = MemorySegment.ofArray(missing ? fill : chunk);
    for (int[] piece : pieces) {
      type()
          .decode(
              stored,
              missing ? 0 : (long) piece[0] * type().bytes(),
              format.byteOrder(),
              into,
              piece[1],
              missing ? 1 : piece[2]);
      if (missing) {
        Arrays.fill(into, piece[1], piece[1] + piece[2], into[piece[1]]);
      }
    }
  }

  private byte[] decode(long number) throws IOException {
    int[] index = grid.index(number);
    decoding.acquireUninterruptibly();
    try {
      Optional<byte[]> bytes = chunks.decode(index);
      if (bytes.isPresent() && bytes.get().length != chunkBytes) {
        throw new IOException("it holds " + bytes.get().length + " bytes, not " + chunkBytes);
      }
      return bytes.orElse(MISSING);
    } catch (IOException e) {
      throw new IOException(
          name + " is corrupt in chunk " + Arrays.toString(index) + ": " + e.getMessage() + ".", e);
    } finally {
      decoding.release();
    }
  }

  private synchronized FlatArray convert() throws IOException {
    if (converted != null) {
      return converted;
    }
    cache.clear();
    AtomicLong next = new AtomicLong();
    try (Conversion target = new Conversion(name, shape, format, options);
        ExecutorService pool = Executors.newFixedThreadPool(decoders)) {
      Runnable worker =
          () -> {
            try {
              for (long number; (number = next.getAndIncrement()) < grid.count(); ) {
                write(number, target);
              }
            } catch (IOException e) {
              throw new CompletionException(e);
            } finally {
              next.set(grid.count());
            }
          };
      ChunkCache.await(
          CompletableFuture.allOf(
              Stream.generate(() -> CompletableFuture.runAsync(worker, pool))
                  .limit(decoders)
                  .toArray(CompletableFuture<?>[]::new)));
      FlatArray flat = target.finish();
      converted = flat;
      return flat;
    }
  }

  private void write(long number, Conversion target) throws IOException {
    byte[] decoded = decode(number);
    byte[] chunk = decoded.length == 0 ? new byte[chunkBytes] : decoded;
    for (int at = 0; decoded.length == 0 && at < chunkBytes; at += fill.length) {
      System.arraycopy(fill, 0, chunk, at, fill.length);
    }
    int size = type().bytes();
    grid.lineStarts(number)
        .forEach(entry -> {
          Piece line = grid.pieceAt(entry, Integer.MAX_VALUE);
          target.write(
              entry * size, ByteBuffer.wrap(chunk, line.offset() * size, line.length() * size));
        });
  }

  /** Half as much again as is live, for what the collector has yet to free. */
  @Override
  public long residentBytes() {
    return Math.max(
        0, (cache.capacity() + (long) COPIES * decoders) * chunkBytes * 3 / 2 - FREE_BYTES);
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public Shape shape() {
    return shape;
  }

  @Override
  public ElementType type() {
    return format.type();
  }

  @Override
  public Layout layout() {
    return format.layout();
  }

  @Override
  public synchronized void close() {
    if (converted != null) {
      converted.close();
    }
    cache.clear();
    chunks.close();
  }
}
