package dev.memdet.internal.factor;

import dev.memdet.internal.index.Range;
import dev.memdet.internal.input.Measurements;
import dev.memdet.internal.input.Scaling;
import dev.memdet.internal.tile.Magnitudes;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Watches a factorization's blocks go by, and changes none. It keeps the first setback that it
 * sees.
 */
public abstract class Guard {
  protected final Context context;

  /** The largest input entry of each row, so far. */
  protected final Magnitudes inputRows;

  private @Nullable Setback setback;

  protected Guard(Context context) {
    this.context = context;
    inputRows = new Magnitudes(context.order());
  }

  public final Optional<Setback> setback() {
    return Optional.ofNullable(setback);
  }

  /** Whether the factorization should stop, since more work would be lost. */
  public final boolean objects() {
    return setback != null;
  }

  /** What the factorization has found, once it is complete. */
  public abstract Outcome outcome();

  protected final void report(Setback seen) {
    setback = setback == null ? seen : setback;
  }

  protected final void observeRows(Range rows, Measurements input) {
    inputRows.raise(rows.start(), input.rows());
    if (context.attempt().scaling().level() == Scaling.Level.NONE
        && input.isOutOfRange(context.precision())) {
      report(new Setback.OutOfRange());
    }
    input.asymmetry().ifPresent(pair -> report(new Setback.Asymmetric(pair)));
  }

  /** See {@link Outcome#imbalance}. */
  protected final double imbalance(Magnitudes inputColumns) {
    double least = Math.min(inputRows.leastPositive(), inputColumns.leastPositive());
    return Math.getExponent(least) < -Scaling.safeExponent(context.precision())
        ? Double.POSITIVE_INFINITY
        : inputRows.largest() / inputRows.leastPositive();
  }
}
