package dev.memdet.internal.plan;

import java.util.List;
import java.util.stream.IntStream;

/**
 * The steps of a default schedule: what each needs, and what it costs. After those that compute
 * tiles comes a last one, which sums up the result.
 */
public abstract sealed class StepGraph permits TileSteps, SlabSteps {
  /**
   * An input that no other input depends on.
   *
   * @param flopsLeft the work that cannot be done until it is there
   */
  public record Parent(int step, double flopsLeft) {}

  /** The operations of a step, and the entries that it reads and writes. */
  public record Cost(double flops, double entries) {}

  /** The number of the last step, and so of the steps before it. */
  public abstract int last();

  /** The steps whose tiles or states this one reads, in ascending order. */
  public final IntStream inputs(int step) {
    return step == last() ? IntStream.range(0, step) : inputsOfTiles(step);
  }

  public final List<Parent> parents(int step) {
    if (step == 0) {
      return List.of();
    }
    return step == last() ? List.of(new Parent(step - 1, 0)) : parentsOfTiles(step);
  }

  public final Cost cost(int step) {
    return step == last() ? new Cost(0, 0) : costOfTiles(step);
  }

  /** Whether a solve needs the step's state. */
  public boolean isNeededBySolves(int step) {
    return step == last();
  }

  abstract IntStream inputsOfTiles(int step);

  abstract List<Parent> parentsOfTiles(int step);

  abstract Cost costOfTiles(int step);
}
