package dev.memdet.internal.pseudo;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;

import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.Region;
import dev.memdet.Remedy;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.store.ScratchDirectory;
import dev.memdet.internal.store.TileFile;
import dev.memdet.internal.tile.Tile;
import dev.memdet.internal.tile.Workspace;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/** A square matrix of doubles that is read and written by columns, in memory or in scratch. */
final class ColumnStore implements MatrixSource, AutoCloseable {
  private final int order;
  private final Workspace workspace;
  private final MemorySegment memory;
  private final @Nullable TileFile file;

  /** It stays in memory if it takes no more than so many bytes. */
  ColumnStore(int order, long room, Options options) {
    this.order = order;
    long bytes = (long) order * order * Double.BYTES;
    file = bytes > room ? ScratchDirectory.of(options).createFile(bytes) : null;
    workspace = new Workspace(room);
    memory = file == null ? workspace.allocate(bytes) : MemorySegment.NULL;
  }

  /** Fills the columns of a tile with those that have these indices. */
  void read(int[] columns, Tile into) {
    for (int k = 0; k < into.columns(); k++) {
      read(offset(0, columns[k]), bytesOf(into, k));
    }
  }

  /** Writes a column of a tile to part of a column here. */
  void write(int row, int column, Tile from, int k) {
    try {
      if (file == null) {
        memory.asSlice(offset(row, column)).copyFrom(bytesOf(from, k));
      } else {
        file.write(offset(row, column), bytesOf(from, k));
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }

  @Override
  public void read(Region region, double[] into) {
    long bytes = (long) region.rows() * Double.BYTES;
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment piece = arena.allocate(bytes, Double.BYTES);
      for (int j = 0; j < region.columns(); j++) {
        read(offset(region.row(), region.column() + j), piece);
        MemorySegment.copy(piece, JAVA_DOUBLE, 0, into, j * region.rows(), region.rows());
      }
    }
  }

  @Override
  public int order() {
    return order;
  }

  @Override
  public long residentBytes() {
    return memory.byteSize();
  }

  @Override
  public void close() {
    try (workspace) {
      if (file != null) {
        file.close();
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }

  private void read(long offset, MemorySegment into) {
    try {
      if (file == null) {
        into.copyFrom(memory.asSlice(offset, into.byteSize()));
      } else {
        file.read(offset, into);
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }

  private long offset(int row, int column) {
    return ((long) column * order + row) * Double.BYTES;
  }

  private static MemorySegment bytesOf(Tile tile, int column) {
    return tile.columns(column, column + 1).memory().asSlice(0, (long) tile.rows() * Double.BYTES);
  }

  private static RuntimeException failure(IOException cause) {
    return Thread.currentThread().isInterrupted()
        ? Failures.cancelled()
        : Failures.resource(
            "Cannot use scratch: %s. Check the disk, or name another directory (%s).",
            cause, Remedy.SCRATCH_DIRECTORY);
  }
}
