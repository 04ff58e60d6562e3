package dev.memdet.internal.input;

import dev.memdet.Layout;
import dev.memdet.internal.host.Meter;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Finds the scaling that undoes whatever scaling a matrix's rows and columns have had. */
public final class Equilibration {
  /** No entry of a definite matrix passes 1 once its diagonal is 1. Rounding to powers gives 4. */
  private static final int LARGEST_EXPONENT = 3;

  private Equilibration() {}

  /** Takes two passes or more over the unscaled operand. */
  public static Scaling of(Operand operand, boolean symmetric, Meter meter) {
    if (symmetric) {
      int[] byDiagonal = byDiagonal(operand);
      if (bounds(byDiagonal, operand, meter)) {
        return new Scaling(Scaling.Level.EQUILIBRATED, byDiagonal, byDiagonal);
      }
    }
    HeaviestMatching duals = new HeaviestMatching(operand, meter);
    int[] lines = duals.ofLines();
    int[] positions = duals.ofPositions();
    if (symmetric) {
      // The transposed duals are optimal too, and so is their mean (Duff and Pralet, 2005).
      Arrays.setAll(lines, i -> Math.ceilDiv(lines[i] + positions[i], 2));
      return new Scaling(Scaling.Level.EQUILIBRATED, lines, lines);
    }
    return operand.source().layout() == Layout.ROW_MAJOR
        ? new Scaling(Scaling.Level.EQUILIBRATED, lines, positions)
        : new Scaling(Scaling.Level.EQUILIBRATED, positions, lines);
  }

  /** ⌊log₂ |x|⌋, for a subnormal x too. */
  public static int exponent(double x) {
    return Math.abs(x) >= Double.MIN_NORMAL
        ? Math.getExponent(x)
        : Math.getExponent(x * 0x1p64) - 64;
  }

  /** Brings the diagonal to between 1 and 4. A zero there is matched by no other entry. */
  private static int[] byDiagonal(Operand operand) {
    return IntStream.range(0, operand.order())
        .map(i -> exponent(operand.entry(i, i)) >> 1)
        .toArray();
  }

  private static boolean bounds(int[] powers, Operand operand, Meter meter) {
    Lines lines = new Lines(operand, true, meter);
    double[] values = new double[powers.length];
    for (int i = 0; i < powers.length; i++) {
      lines.read(i, values);
      for (int j = 0; j < powers.length; j++) {
        if (values[j] != 0 && exponent(values[j]) - powers[i] - powers[j] > LARGEST_EXPONENT) {
          return false;
        }
      }
    }
    return true;
  }
}
