package dev.memdet.internal.estimate.slq;

import dev.memdet.Remedy;
import dev.memdet.internal.blas.SmallProblems;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.tile.Magnitudes;
import dev.memdet.internal.tile.Vectors;
import java.util.Arrays;
import java.util.random.RandomGenerator;

/** One probe's Lanczos recurrence, which makes a tridiagonal T with e₁ᵀ·f(T)·e₁ ≈ zᵀ·f(A)·z. */
final class Lanczos {
  /** The latest vectors, in rotation: step k's is at k modulo their number. */
  private final double[][] basis;

  private final int window;
  private final double roundoff;
  private double[] diagonal = new double[32];
  private double[] subdiagonal = new double[32];
  private int steps;
  private boolean exhausted;

  /**
   * Starts from random signs, which make the trace of a diagonal matrix exact.
   *
   * @param window how many earlier vectors each new one is made orthogonal to
   * @param roundoff that of the products
   */
  Lanczos(int order, int window, double roundoff, RandomGenerator random) {
    this.window = window;
    this.roundoff = roundoff;
    basis = new double[Math.max(2, window)][order];
    double size = 1 / Math.sqrt(order);
    Arrays.setAll(basis[0], _ -> random.nextBoolean() ? size : -size);
  }

  double[] latest() {
    return basis[steps % basis.length];
  }

  /** Takes the product of the matrix and the latest vector, which it overwrites. */
  void advance(double[] product) {
    if (exhausted) {
      return;
    }
    if (steps == diagonal.length) {
      diagonal = Arrays.copyOf(diagonal, 2 * steps);
      subdiagonal = Arrays.copyOf(subdiagonal, 2 * steps);
    }
    double previous = steps == 0 ? 0 : subdiagonal[steps - 1];
    Vectors.axpy(-previous, basis[Math.floorMod(steps - 1, basis.length)], product);
    diagonal[steps] = removeComponent(latest(), product);
    for (int k = 0; k < Math.min(steps + 1, basis.length) && window > 0; k++) {
      removeComponent(basis[k], product);
    }
    double squares = Vectors.dot(product, product);
    double length =
        squares > 1e-280 && squares < 1e280 ? Math.sqrt(squares) : Magnitudes.norm(product);
    if (!Double.isFinite(length)) {
      throw Failures.numerical(
          "A product with the matrix is not finite. Look for a NaN in it, or scale it (%s).",
          Remedy.SCALE);
    }
    // The Krylov space is invariant, so the quadrature is exact as it stands.
    exhausted =
        length <= 8 * Math.sqrt(product.length) * roundoff * Math.hypot(diagonal[steps], previous);
    subdiagonal[steps++] = exhausted ? 0 : length;
    Vectors.scale(exhausted ? 0 : 1 / length, product);
    System.arraycopy(product, 0, latest(), 0, product.length);
  }

  boolean isExhausted() {
    return exhausted;
  }

  int steps() {
    return steps;
  }

  double diagonal(int step) {
    return diagonal[step];
  }

  double subdiagonal(int step) {
    return subdiagonal[step];
  }

  /**
   * The nodes and weights of Gauss's rule from at most so many steps, or all if it is exhausted.
   */
  SmallProblems.Eigen rule(int most) {
    int n = exhausted ? steps : Math.min(steps, most);
    double[][] tridiagonal = new double[n][n];
    for (int k = 0; k < n; k++) {
      tridiagonal[k][k] = diagonal[k];
      if (k > 0) {
        tridiagonal[k][k - 1] = subdiagonal[k - 1];
      }
    }
    return SmallProblems.eigen(tridiagonal);
  }

  private static double removeComponent(double[] direction, double[] vector) {
    double along = Vectors.dot(direction, vector);
    Vectors.axpy(-along, direction, vector);
    return along;
  }
}
