package dev.memdet.internal.plan;

import dev.memdet.internal.index.Partition;
import dev.memdet.internal.index.Range;
import java.util.List;
import java.util.stream.IntStream;

/** One step for each slab of LU, or for each band. Every step needs all those before it. */
final class SlabSteps extends StepGraph {
  static final StepGraph NONE = new SlabSteps(Partition.even(0, 0), false);

  private final Partition columns;
  private final boolean banded;

  SlabSteps(Partition columns, boolean banded) {
    this.columns = columns;
    this.banded = banded;
  }

  @Override
  public int last() {
    return columns.count();
  }

  @Override
  IntStream inputsOfTiles(int step) {
    return IntStream.range(0, step);
  }

  /** A slab replays its inputs one by one, but a band starts with the swaps of them all. */
  @Override
  List<Parent> parentsOfTiles(int step) {
    return List.of(new Parent(step - 1, flops(step, banded ? 0 : columns.get(step - 1).start())));
  }

  @Override
  Cost costOfTiles(int step) {
    double order = columns.length();
    Range own = columns.get(step);
    return new Cost(flops(step, 0), 2 * order * own.size() + lower(own.start()));
  }

  /** For the updates by the columns from {@code first} on, and then the factorization. */
  private double flops(int step, int first) {
    Range own = columns.get(step);
    double width = own.size();
    return 2 * width * (lower(own.start()) - lower(first))
        + width * width * (columns.length() - own.start() - width / 3);
  }

  /** The entries in so many leading columns of L. */
  private double lower(double count) {
    return count * (columns.length() - count / 2);
  }
}
