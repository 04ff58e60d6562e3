package dev.memdet.internal.tile;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_FLOAT;

import dev.memdet.Layout;
import dev.memdet.Precision;
import java.lang.foreign.MemorySegment;

/** Moves entries between tiles and arrays of doubles, converting and transposing on the way. */
public final class Entries {
  /** Two cache lines of doubles: a transposition moves this many at each visit to a column. */
  private static final int STRIP = 16;

  private Entries() {}

  /** Fills a tile from the start of an array without gaps. */
  public static void store(double[] from, Layout layout, Tile tile) {
    int across = layout == Layout.ROW_MAJOR ? 1 : tile.rows();
    int down = layout == Layout.ROW_MAJOR ? tile.columns() : 1;
    MemorySegment memory = tile.memory();
    int rows = tile.rows();
    if (down == 1 && tile.stride() == rows && tile.precision() == Precision.FLOAT64) {
      MemorySegment.copy(from, 0, memory, JAVA_DOUBLE, 0, rows * tile.columns());
      return;
    }
    // A loop between arrays is vectorized, and compiled far sooner than one into a segment.
    float[] narrowed = new float[down == 1 && tile.precision() == Precision.FLOAT32 ? rows : 0];
    for (int j = 0; j < tile.columns() && rows > 0; j++) {
      long at = tile.index(0, j);
      if (narrowed.length > 0) {
        narrow(from, j * across, narrowed);
        MemorySegment.copy(narrowed, 0, memory, JAVA_FLOAT, at * Float.BYTES, rows);
      } else if (tile.precision() == Precision.FLOAT32) {
        storeFloats(from, j * across, down, memory, at, rows);
      } else if (down == 1) {
        MemorySegment.copy(from, j * across, memory, JAVA_DOUBLE, at * Double.BYTES, rows);
      } else {
        storeDoubles(from, j, down, memory, at, rows);
      }
    }
  }

  /** Copies a tile to the start of an array, without gaps. */
  public static void load(Tile tile, Layout layout, double[] into) {
    int across = layout == Layout.ROW_MAJOR ? 1 : tile.rows();
    int down = layout == Layout.ROW_MAJOR ? tile.columns() : 1;
    MemorySegment memory = tile.memory();
    int rows = tile.rows();
    for (int j = 0; j < tile.columns() && rows > 0; j++) {
      long at = tile.index(0, j);
      if (tile.precision() == Precision.FLOAT32) {
        loadFloats(memory, at, into, j * across, down, rows);
      } else if (down == 1) {
        MemorySegment.copy(memory, JAVA_DOUBLE, at * Double.BYTES, into, j * across, rows);
      } else {
        loadDoubles(memory, at, into, j, down, rows);
      }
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

  private static void narrow(double[] from, int first, float[] into) {
    for (int i = 0; i < into.length; i++) {
      into[i] = (float) from[first + i];
    }
  }

  private static void storeDoubles(
      double[] from, int first, int step, MemorySegment memory, long at, int count) {
    for (int i = 0; i < count; i++) {
      memory.setAtIndex(JAVA_DOUBLE, at + i, from[first + i * step]);
    }
  }

  private static void storeFloats(
      double[] from, int first, int step, MemorySegment memory, long at, int count) {
    for (int i = 0; i < count; i++) {
      memory.setAtIndex(JAVA_FLOAT, at + i, (float) from[first + i * step]);
    }
  }

  private static void loadDoubles(
      MemorySegment memory, long at, double[] into, int first, int step, int count) {
    for (int i = 0; i < count; i++) {
      into[first + i * step] = memory.getAtIndex(JAVA_DOUBLE, at + i);
    }
  }

  private static void loadFloats(
      MemorySegment memory, long at, double[] into, int first, int step, int count) {
    for (int i = 0; i < count; i++) {
      into[first + i * step] = memory.getAtIndex(JAVA_FLOAT, at + i);
    }
  }
}
