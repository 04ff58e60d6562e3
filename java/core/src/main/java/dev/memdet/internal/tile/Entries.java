package dev.memdet.internal.tile;

import dev.memdet.Layout;
import dev.memdet.Precision;
import java.lang.foreign.MemorySegment;

/** Moves entries between tiles and arrays of doubles, converting and transposing on the way. */
public final class Entries {
  /** Two cache lines of doubles: a transposition moves this many at each visit to a column. */
  private static final int STRIP = 16;

  /**
   * The entries transposed at a time, between arrays. The tile then sees only bulk copies, whose
   * cache misses overlap, and the JIT compiler only short loops.
   */
  private static final int BATCH = 2048;

  private Entries() {}

  /** Fills a tile from the start of an array without gaps. */
  public static void store(double[] from, Layout layout, Tile tile) {
    int rows = tile.rows();
    if (tile.isEmpty()) {
      return;
    }
    if (layout == Layout.COLUMN_MAJOR) {
      storeColumns(from, tile);
      return;
    }
    int width = Math.clamp(BATCH / rows, 1, tile.columns());
    double[] batch = new double[rows * width];
    for (int j = 0; j < tile.columns(); j += width) {
      Tile some = tile.columns(j, Math.min(tile.columns(), j + width));
      transpose(from, j, tile.columns(), batch, 0, rows, rows, some.columns());
      storeColumns(batch, some);
    }
  }

  /** Copies a tile to the start of an array, without gaps. */
  public static void load(Tile tile, Layout layout, double[] into) {
    int rows = tile.rows();
    if (tile.isEmpty()) {
      return;
    }
    if (layout == Layout.COLUMN_MAJOR) {
      loadColumns(tile, into);
      return;
    }
    int width = Math.clamp(BATCH / rows, 1, tile.columns());
    double[] batch = new double[rows * width];
    for (int j = 0; j < tile.columns(); j += width) {
      Tile some = tile.columns(j, Math.min(tile.columns(), j + width));
      loadColumns(some, batch);
      transpose(batch, 0, rows, into, j, tile.columns(), some.columns(), rows);
    }
  }

  /** The tile's entries in a new array, column after column. */
  public static double[] toArray(Tile tile) {
    double[] entries = new double[Math.multiplyExact(tile.rows(), tile.columns())];
    load(tile, Layout.COLUMN_MAJOR, entries);
    return entries;
  }

  /** Overwrites the part of a square tile above the diagonal with the part below. */
  public static void mirrorLower(Tile square) {
    mirror(square, true);
  }

  /** Overwrites the part of a square tile below the diagonal with the part above. */
  public static void mirrorUpper(Tile square) {
    mirror(square, false);
  }

  public static void clearUpper(Tile tile) {
    for (int j = 1; j < tile.columns(); j++) {
      tile.columns(j, j + 1)
          .memory()
          .asSlice(0, (long) j * tile.precision().bytes())
          .fill((byte) 0);
    }
  }

  /** Writes the transpose of one tile into another. */
  public static void transpose(Tile from, Tile into) {
    transpose(from, into, new double[Math.min(STRIP, from.columns()) * from.rows()]);
  }

  private static void transpose(Tile from, Tile into, double[] buffer) {
    for (int start = 0; start < from.columns(); start += STRIP) {
      int end = Math.min(from.columns(), start + STRIP);
      load(from.columns(start, end), Layout.COLUMN_MAJOR, buffer);
      store(buffer, Layout.ROW_MAJOR, into.rows(start, end));
    }
  }

  private static void mirror(Tile square, boolean upwards) {
    int n = square.rows();
    double[] buffer = new double[STRIP * n];
    for (int start = 0; start < n; start += STRIP) {
      int end = Math.min(n, start + STRIP);
      Tile below = square.view(end, start, n - end, end - start);
      Tile beside = square.view(start, end, end - start, n - end);
      transpose(upwards ? below : beside, upwards ? beside : below, buffer);
      for (int j = start; j < end; j++) {
        for (int i = j + 1; i < end; i++) {
          if (upwards) {
            square.set(j, i, square.get(i, j));
          } else {
            square.set(i, j, square.get(j, i));
          }
        }
      }
    }
  }

  private static void storeColumns(double[] from, Tile tile) {
    int rows = tile.rows();
    if (tile.precision() == Precision.FLOAT64) {
      Tile.dense(MemorySegment.ofArray(from), rows, tile.columns(), Precision.FLOAT64).copyTo(tile);
      return;
    }
    int width = Math.clamp(BATCH / rows, 1, tile.columns());
    float[] batch = new float[rows * width];
    for (int j = 0; j < tile.columns(); j += width) {
      Tile some = tile.columns(j, Math.min(tile.columns(), j + width));
      narrow(from, j * rows, batch, rows * some.columns());
      Tile.dense(MemorySegment.ofArray(batch), rows, some.columns(), Precision.FLOAT32)
          .copyTo(some);
    }
  }

  private static void loadColumns(Tile tile, double[] into) {
    int rows = tile.rows();
    if (tile.precision() == Precision.FLOAT64) {
      tile.copyTo(Tile.dense(MemorySegment.ofArray(into), rows, tile.columns(), Precision.FLOAT64));
      return;
    }
    int width = Math.clamp(BATCH / rows, 1, tile.columns());
    float[] batch = new float[rows * width];
    for (int j = 0; j < tile.columns(); j += width) {
      Tile some = tile.columns(j, Math.min(tile.columns(), j + width));
      some.copyTo(
          Tile.dense(MemorySegment.ofArray(batch), rows, some.columns(), Precision.FLOAT32));
      widen(batch, into, j * rows, rows * some.columns());
    }
  }

  /** Entry p of line l becomes entry l of line p. A stride is the distance between lines. */
  private static void transpose(
      double[] from,
      int first,
      int stride,
      double[] into,
      int at,
      int intoStride,
      int lines,
      int length) {
    for (int l = 0; l < lines; l++) {
      for (int p = 0; p < length; p++) {
        into[at + p * intoStride + l] = from[first + l * stride + p];
      }
    }
  }

  private static void narrow(double[] from, int first, float[] into, int count) {
    for (int i = 0; i < count; i++) {
      into[i] = (float) from[first + i];
    }
  }

  private static void widen(float[] from, double[] into, int first, int count) {
    for (int i = 0; i < count; i++) {
      into[first + i] = from[i];
    }
  }

  /** Sets a tile that has no gaps to zero. */
  public static void clear(Tile tile) {
    tile.memory().asSlice(0, tile.bytes()).fill((byte) 0);
  }
}
