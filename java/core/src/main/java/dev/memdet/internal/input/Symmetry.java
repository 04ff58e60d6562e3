package dev.memdet.internal.input;

import dev.memdet.Options;
import dev.memdet.Precision;
import dev.memdet.Structure;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.index.Range;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Compares mirrored entries, and keeps the first pair that differs by more than rounding. */
public final class Symmetry {
  private static final int CORNER = 8;
  private static final int BLOCK = 360;

  private final Operand operand;
  private final double ofEntry;
  private final double ofDiagonal;
  private double[] roots = {};
  private volatile @Nullable Asymmetry found;

  /**
   * Two entries may differ by two units in their last place. An entry that was computed with
   * cancellation, as in a Gram matrix, errs in proportion to the diagonal instead: that is allowed
   * at the level of float64, or at the level of the stored type if the user {@code promised}
   * symmetry.
   */
  private Symmetry(Operand operand, Precision arithmetic, boolean promised) {
    this.operand = operand;
    // Short decimals may be exact, so their last digit is excused only on the user's promise.
    double stored =
        promised ? operand.source().roundoff() : operand.source().elementType().roundoff();
    ofEntry = 4 * Math.max(stored, arithmetic == Precision.FLOAT32 ? arithmetic.roundoff() : 0);
    double computed = 16 * Precision.FLOAT64.roundoff();
    ofDiagonal = promised ? Math.max(256 * Math.min(stored, 0x1p-24), computed) : computed;
  }

  public static Symmetry of(Operand operand, Options options) {
    return new Symmetry(operand, options.precision(), options.structure() != Structure.AUTO);
  }

  public Optional<Asymmetry> asymmetry() {
    return Optional.ofNullable(found);
  }

  /** Compares some lines from the diagonal on with their mirror images, in a pass of its own. */
  public Optional<Asymmetry> compare(Range some, Meter meter) {
    int m = operand.order();
    int size = Math.min(m, BLOCK);
    double[] block = new double[size * size];
    double[] mirror = new double[size * size];
    for (int first = some.start(); first < some.end(); first += size) {
      Range lines = new Range(first, Math.min(some.end(), first + size));
      for (int at = first; at < m && found == null; at += size) {
        meter.checkCancelled();
        Range positions = new Range(at, Math.min(m, at + size));
        operand.read(lines, positions, block);
        operand.read(positions, lines, mirror);
        for (int l = 0; l < lines.size(); l++) {
          for (int p = 0; p < positions.size(); p++) {
            double mirrored = mirror[p * lines.size() + l];
            if (!Double.isFinite(mirrored)) {
              throw operand.notFinite(at + p, first + l);
            }
            check(first + l, at + p, block[l * positions.size() + p], mirrored);
          }
        }
      }
    }
    return asymmetry();
  }

  /** Whether the leading corner is symmetric, which that of most other matrices is not. */
  public boolean holdsInCorner() {
    int n = Math.min(CORNER, operand.order());
    double[] corner = new double[n * n];
    if (n > 0) {
      operand.read(Range.upTo(n), Range.upTo(n), corner);
    }
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < i; j++) {
        double scale =
            Math.sqrt(Math.abs(corner[i * n + i])) * Math.sqrt(Math.abs(corner[j * n + j]));
        if (!isRounding(corner[i * n + j], corner[j * n + i], scale)) {
          return false;
        }
      }
    }
    return true;
  }

  /** Checks the entry at a position of a line against its mirror image. */
  void check(int line, int position, double value, double mirrored) {
    if (!Double.isFinite(value)) {
      throw operand.notFinite(line, position);
    }
    if (found == null
        && !isRounding(value, mirrored, 0)
        && !isRounding(value, mirrored, root(line) * root(position))) {
      found =
          new Asymmetry(
              Math.max(line, position), Math.min(line, position), Math.abs(value - mirrored));
    }
  }

  private boolean isRounding(double a, double b, double diagonal) {
    return Math.abs(a - b) <= ofEntry * Math.max(Math.abs(a), Math.abs(b)) + ofDiagonal * diagonal;
  }

  /** √|aᵢᵢ|, read on first need. Threads may race to fill in the same values. */
  private double root(int i) {
    double[] known = roots;
    if (known.length == 0) {
      known = new double[operand.order()];
      roots = known;
    }
    if (known[i] == 0) {
      known[i] = Math.max(Math.sqrt(Math.abs(operand.entry(i, i))), Double.MIN_VALUE);
    }
    return known[i];
  }
}
