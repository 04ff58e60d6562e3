package dev.memdet.internal.factor.paper;

import dev.memdet.internal.factor.Context;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.plan.PaperGrid;
import dev.memdet.internal.tile.Tile;

/** Moves the paper's blocks: from the input in the first stage, and through scratch after that. */
record PaperBlocks(Context context, PaperGrid grid, Input input) {
  /** Loads a block of the matrix, and shows it to the guard. */
  interface Input {
    void load(Range rows, Range columns, Tile tile);
  }

  Range range(int i) {
    return grid.blocks().get(i);
  }

  int last() {
    return grid.blocks().count() - 1;
  }

  /** Room for a block. A grid with fewer blocks a side than {@code neededFrom} never uses it. */
  Tile buffer(int neededFrom) {
    int size = grid.blocks().count() >= neededFrom ? grid.blocks().largest() : 0;
    return context.workspace().tile(size, size, context.precision());
  }

  /** Block (i, j) as it is at the start of a stage. */
  Tile read(Tile buffer, int i, int j, int stage) {
    Tile block = buffer.reshaped(range(i).size(), range(j).size());
    if (stage == 0) {
      input.load(range(i), range(j), block);
    } else {
      context.io().readNow(grid.extent(i, j), block);
    }
    return block;
  }

  void write(Tile block, int i, int j) {
    context.io().writeNow(grid.extent(i, j), block);
  }
}
