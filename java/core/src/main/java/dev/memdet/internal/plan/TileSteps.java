package dev.memdet.internal.plan;

import dev.memdet.internal.index.Partition;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** One step for each tile of Cholesky or LDL, down each column in turn. */
public final class TileSteps extends StepGraph {
  private final Partition tiles;

  /** The step of each diagonal tile, and then the last step. */
  private final int[] diagonals;

  TileSteps(Partition tiles) {
    this.tiles = tiles;
    diagonals = new int[tiles.count() + 1];
    for (int j = 0; j < tiles.count(); j++) {
      diagonals[j + 1] = Math.addExact(diagonals[j], tiles.count() - j);
    }
  }

  public int step(int row, int column) {
    return diagonals[column] + row - column;
  }

  public int column(int step) {
    int found = Arrays.binarySearch(diagonals, step);
    return found >= 0 ? found : -found - 2;
  }

  public int row(int step) {
    return column(step) + step - diagonals[column(step)];
  }

  @Override
  public int last() {
    return diagonals[tiles.count()];
  }

  public boolean isDiagonal(int step) {
    return row(step) == column(step);
  }

  @Override
  public boolean isNeededBySolves(int step) {
    return isDiagonal(step);
  }

  /** Its own strip, its column's strip, and the diagonal tiles, which have the signs. */
  @Override
  IntStream inputsOfTiles(int step) {
    int i = row(step);
    int j = column(step);
    return IntStream.rangeClosed(0, j)
        .flatMap(k -> IntStream.of(step(k, k), step(j, k), step(i, k)))
        .filter(input -> input < step)
        .distinct();
  }

  @Override
  List<Parent> parentsOfTiles(int step) {
    int i = row(step);
    int j = column(step);
    Parent diagonal = new Parent(step(j, j), flops(i, j, 0));
    if (j == 0) {
      return List.of(diagonal);
    }
    Parent left = new Parent(step(i, j - 1), flops(i, j, tiles.get(j - 1).size()));
    return i == j ? List.of(left) : List.of(diagonal, left);
  }

  @Override
  Cost costOfTiles(int step) {
    int i = row(step);
    int j = column(step);
    double height = tiles.get(i).size();
    double width = tiles.get(j).size();
    double before = tiles.get(j).start();
    return new Cost(
        flops(i, j, before),
        i == j
            ? width * (before + width)
            : (height + width) * before + (2 * height + width / 2) * width);
  }

  /** For an update by so many columns, and then the solve or the factorization. */
  private double flops(int i, int j, double depth) {
    double width = tiles.get(j).size();
    return i == j
        ? width * width * (depth + width / 3)
        : tiles.get(i).size() * width * (2 * depth + width);
  }
}
