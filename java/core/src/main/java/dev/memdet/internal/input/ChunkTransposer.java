package dev.memdet.internal.input;

import dev.memdet.Layout;
import dev.memdet.internal.blas.BlasCalls;
import dev.memdet.internal.blas.BlasLibrary;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.tile.Entries;
import dev.memdet.internal.tile.Tile;

/**
 * Moves chunks between one team member's array and a tile. For a large tile, OpenBLAS transposes
 * them, by way of the team's memory. Java's loops are slow at that until they are compiled.
 */
public final class ChunkTransposer {
  /** Smaller tiles have shown no gain, and LU's narrow slabs may lose. */
  private static final long SMALLEST_ENTRIES = 1 << 23;

  private final Team team;
  private final long offset;
  private final Layout layout;
  private final boolean staged;

  /**
   * No job may be running on the team.
   *
   * @param most the most entries in a chunk, the same for each member
   * @param layout that of the arrays
   * @param whole the tile of which the chunks are parts
   */
  public ChunkTransposer(Team team, int member, int most, Layout layout, Tile whole) {
    this.team = team;
    this.layout = layout;
    long share = (long) most * whole.precision().bytes();
    offset = member * share;
    staged =
        layout == Layout.ROW_MAJOR
            && (long) whole.rows() * whole.columns() >= SMALLEST_ENTRIES
            && BlasLibrary.suits(team);
    if (staged) {
      team.reserve(offset + share);
    }
  }

  /** Fills a chunk from the start of an array without gaps. */
  public void store(double[] from, Tile chunk) {
    if (staged) {
      Tile transpose = stage(chunk);
      Entries.store(from, Layout.COLUMN_MAJOR, transpose);
      new BlasCalls().omatcopy(transpose, chunk);
    } else {
      Entries.store(from, layout, chunk);
    }
  }

  /** Copies a chunk to the start of an array, without gaps. */
  public void load(Tile chunk, double[] into) {
    if (staged) {
      Tile transpose = stage(chunk);
      new BlasCalls().omatcopy(chunk, transpose);
      Entries.load(transpose, Layout.COLUMN_MAJOR, into);
    } else {
      Entries.load(chunk, layout, into);
    }
  }

  /** Room for a chunk's transpose. */
  private Tile stage(Tile chunk) {
    int length = chunk.columns();
    int lines = chunk.rows();
    return Tile.dense(team.memory().asSlice(offset), length, lines, chunk.precision());
  }
}
