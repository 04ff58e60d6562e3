package dev.memdet.internal.blas;

import dev.memdet.internal.index.Range;
import dev.memdet.internal.tile.Tile;

/** How a tile enters a product. */
public enum Op {
  PLAIN,
  TRANSPOSED;

  public int columns(Tile tile) {
    return this == PLAIN ? tile.columns() : tile.rows();
  }

  public double get(Tile tile, int row, int column) {
    return this == PLAIN ? tile.get(row, column) : tile.get(column, row);
  }

  public int rows(Tile tile) {
    return this == PLAIN ? tile.rows() : tile.columns();
  }

  /** The part of a tile that gives these rows and columns of the operand. */
  public Tile view(Tile tile, Range rows, Range columns) {
    return this == PLAIN ? tile.view(rows, columns) : tile.view(columns, rows);
  }
}
