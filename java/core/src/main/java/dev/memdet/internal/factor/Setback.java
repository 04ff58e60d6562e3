package dev.memdet.internal.factor;

import dev.memdet.internal.input.Asymmetry;
import java.io.Serializable;
import java.util.Locale;

/** Why an attempt cannot go on. Another factorization or scaling may succeed. */
public sealed interface Setback extends Verdict, Serializable {
  /** The matrix was taken to be symmetric, and is not. */
  record Asymmetric(Asymmetry asymmetry) implements Setback {}

  /** An entry is too close to overflow or underflow. */
  record OutOfRange() implements Setback {}

  /** Cholesky has met a pivot that is not positive. */
  record NotDefinite(int row) implements Setback {}

  /** Pivoting inside diagonal blocks has failed. Pivoting down whole columns would not. */
  record Unstable(int row, String reason) implements Setback {}

  static Setback zeroPivot(int row) {
    return new Unstable(row, "the pivot of row " + row + " is zero");
  }

  static Setback growth(int row, double growth) {
    return new Unstable(
        row, String.format(Locale.ROOT, "entries in row %d grew %.1e times", row, growth));
  }
}
