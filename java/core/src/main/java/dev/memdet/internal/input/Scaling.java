package dev.memdet.internal.input;

import dev.memdet.Precision;
import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Powers of two for a matrix's rows and columns. What is factored is B = R⁻¹·A·C⁻¹, where R has the
 * diagonal 2^row(i) and C has 2^column(j). Such a scaling rounds nothing.
 */
public final class Scaling {
  /** How far the search for a scaling has gone. A run only moves down this list, so it ends. */
  public enum Level {
    NONE,
    /** The largest entries are near 1, and so is one in each row and column that can be a pivot. */
    EQUILIBRATED,
    /** Small random powers on top of that, which change partial pivoting's choices. */
    RANDOMIZED
  }

  public static final Scaling NONE = new Scaling(Level.NONE, new int[0], new int[0]);

  /** Rows whose scales are within this power of two of each other pivot about as well unscaled. */
  private static final int HARMLESS_SPREAD = 6;

  private static final int RANDOM_POWERS = 4;

  private final Level level;
  private final int[] rows;
  private final int[] columns;

  /** Empty arrays stand for zeros. */
  public Scaling(Level level, int[] rows, int[] columns) {
    this.level = level;
    this.rows = rows;
    this.columns = columns;
  }

  /** One even power for the whole matrix, as checkpoints of format 1 have it. */
  public static Scaling uniform(int order, int exponent) {
    int[] halves = new int[exponent == 0 ? 0 : order];
    Arrays.fill(halves, exponent / 2);
    return new Scaling(Level.NONE, halves, halves);
  }

  public Level level() {
    return level;
  }

  public boolean isIdentity() {
    return rows.length == 0;
  }

  public int row(int i) {
    return isIdentity() ? 0 : rows[i];
  }

  public int column(int j) {
    return isIdentity() ? 0 : columns[j];
  }

  /** Whether factoring with it could give a better answer than factoring without. */
  public boolean matters(Precision precision) {
    IntSummaryStatistics ofRows = Arrays.stream(rows).summaryStatistics();
    return !isIdentity()
        && (ofRows.getMax() - ofRows.getMin() > HARMLESS_SPREAD
            || Arrays.stream(columns)
                .anyMatch(
                    column -> Math.abs(ofRows.getMax() + column) > safeExponent(precision) / 2));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Scaling that
        && level == that.level
        && Arrays.equals(rows, that.rows)
        && Arrays.equals(columns, that.columns);
  }

  @Override
  public int hashCode() {
    return Objects.hash(level, Arrays.hashCode(rows), Arrays.hashCode(columns));
  }

  /**
   * Partial pivoting grows only on matrices of a special structure, and other pivots break that.
   * Columns get their rows' powers, so that a symmetric matrix stays symmetric.
   */
  public Scaling randomized(int order) {
    int[] extra = new Random(order).ints(order, 0, RANDOM_POWERS).toArray();
    return new Scaling(
        Level.RANDOMIZED,
        IntStream.range(0, order).map(i -> row(i) + extra[i]).toArray(),
        IntStream.range(0, order).map(j -> column(j) + extra[j]).toArray());
  }

  /** Entries within 2 to the power ± this leave room for growth and for cancellation. */
  public static int safeExponent(Precision precision) {
    return precision == Precision.FLOAT32 ? 100 : 1000;
  }
}
