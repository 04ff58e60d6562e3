package dev.memdet.internal.input;

import dev.memdet.Precision;
import dev.memdet.internal.tile.Magnitudes;
import java.util.Optional;

/**
 * What the loader saw of a block, before it was rounded to the arithmetic's type.
 *
 * @param rows the largest entry of each row
 * @param columns that of each column
 * @param diagonal the entries of the matrix's diagonal, by the block's columns, or zeros
 * @param asymmetry a pair of entries that should have been equal, if one has been met
 */
public record Measurements(
    Magnitudes rows, Magnitudes columns, Magnitudes diagonal, Optional<Asymmetry> asymmetry) {
  /** Whether an entry is close to overflow, or one of the diagonal to underflow. */
  public boolean isOutOfRange(Precision precision) {
    double safe = Math.scalb(1.0, Scaling.safeExponent(precision) + 1);
    return columns.largest() >= safe || diagonal.leastPositive() < 2 / safe;
  }
}
