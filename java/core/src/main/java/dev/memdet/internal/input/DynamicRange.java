package dev.memdet.internal.input;

import dev.memdet.Precision;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.tile.Magnitudes;

/** Keeps a matrix's entries away from overflow and underflow in the arithmetic's type. */
public final class DynamicRange {
  /** Asks for the run to start again, with the entries divided by a further power of two. */
  public static final class Rescale extends RuntimeException {
    private static final long serialVersionUID = 1;
    private final int exponent;

    Rescale(int exponent) {
      super(null, null, false, false);
      // An even power has an exact square root.
      this.exponent = exponent & ~1;
    }

    public int exponent() {
      return exponent;
    }
  }

  private final Precision precision;

  /** Entries within 2 to the power ± this leave room for growth and for cancellation. */
  private final int safe;

  private boolean mayScaleUp;

  /** Only a first attempt scales up, so that attempts cannot go back and forth. */
  public DynamicRange(Precision precision, boolean firstAttempt) {
    this(precision, precision == Precision.FLOAT32 ? 100 : 1000, firstAttempt);
  }

  private DynamicRange(Precision precision, int safe, boolean mayScaleUp) {
    this.precision = precision;
    this.safe = safe;
    this.mayScaleUp = mayScaleUp;
  }

  /** One that never asks for rescaling. */
  static DynamicRange unwatched() {
    return new DynamicRange(Precision.FLOAT64, Double.MAX_EXPONENT, false);
  }

  /** Takes note of the largest entry of a block that was just loaded. */
  void admit(double largest) {
    int exponent = Math.getExponent(largest);
    if (exponent > safe) {
      throw new Rescale(exponent - safe + 30);
    }
    if (largest > 0 && exponent < -safe && mayScaleUp) {
      throw new Rescale(exponent);
    }
    mayScaleUp &= largest == 0;
  }

  /** Fails if float32 has lost a whole row or column to underflow. */
  public void requireRepresentable(Magnitudes lines, String noun) {
    for (int i = 0; i < lines.size() && precision == Precision.FLOAT32; i++) {
      if (lines.get(i) > 0 && lines.get(i) < Float.MIN_NORMAL) {
        throw Failures.numerical(
            "The entries span too wide a range for float32: %s %d underflows beside the others."
                + " Use --precision float64.",
            noun, i);
      }
    }
  }
}
