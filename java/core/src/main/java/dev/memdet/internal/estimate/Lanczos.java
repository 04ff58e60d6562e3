package dev.memdet.internal.estimate;

import dev.memdet.Layout;
import dev.memdet.internal.blas.Op;
import dev.memdet.internal.blas.SmallProblems;
import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.tile.Entries;
import dev.memdet.internal.tile.Magnitudes;
import dev.memdet.internal.tile.Tile;
import java.util.Arrays;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/** One probe's Lanczos recurrence, and the Gauss quadrature for zᵀ·ln(A)·z that it yields. */
final class Lanczos {
  private final Engine engine;
  private final Tile basis;
  private final Tile overlaps;
  private final int window;
  private final double[] diagonal;
  private final double[] subdiagonal;
  private int steps;
  private boolean exhausted;
  private boolean indefinite;

  /**
   * Starts from random signs, which make the trace of a diagonal matrix exact.
   *
   * @param basis the latest vectors, in rotation: step k's is column k modulo the width
   * @param overlaps one column of workspace, as long as the basis is wide
   * @param window how many of them each new vector is made orthogonal to
   */
  Lanczos(
      Engine engine, Tile basis, Tile overlaps, int window, int degree, RandomGenerator random) {
    this.engine = engine;
    this.basis = basis;
    this.overlaps = overlaps;
    this.window = window;
    diagonal = new double[degree];
    subdiagonal = new double[degree];
    double[] signs = new double[basis.rows()];
    Arrays.setAll(signs, _ -> (random.nextBoolean() ? 1 : -1) / Math.sqrt(signs.length));
    Entries.store(signs, Layout.COLUMN_MAJOR, vector(0));
  }

  /** Takes the product of the matrix and the latest vector, which it overwrites. */
  void advance(Tile product) {
    if (exhausted) {
      return;
    }
    double size = Magnitudes.norm(Entries.toArray(product));
    if (steps > 0) {
      overlaps.set(0, 0, subdiagonal[steps - 1]);
      engine.subtractProduct(vector(steps - 1), overlaps.rows(0, 1), product);
    }
    diagonal[steps] = project(vector(steps), product);
    if (window > 0) {
      project(basis.columns(0, Math.min(steps + 1, basis.columns())), product);
    }
    double[] residual = Entries.toArray(product);
    double length = Magnitudes.norm(residual);
    subdiagonal[steps++] = length;
    // The Krylov space is invariant, so the quadrature is exact as it stands.
    exhausted = length <= 8 * Math.sqrt(basis.rows()) * basis.precision().roundoff() * size;
    Arrays.setAll(residual, i -> exhausted ? 0 : residual[i] / length);
    Entries.store(residual, Layout.COLUMN_MAJOR, vector(steps));
  }

  boolean isExhausted() {
    return exhausted;
  }

  /** Whether a quadrature has met a node that is not positive. */
  boolean isIndefinite() {
    return indefinite;
  }

  /** The quadrature from at most so many steps. An exhausted recurrence uses all that it has. */
  double quadrature(int most) {
    int n = exhausted ? steps : Math.min(steps, most);
    double[][] tridiagonal = new double[n][n];
    for (int k = 0; k < n; k++) {
      tridiagonal[k][k] = diagonal[k];
      if (k > 0) {
        tridiagonal[k][k - 1] = subdiagonal[k - 1];
      }
    }
    SmallProblems.Eigen nodes = SmallProblems.eigen(tridiagonal);
    indefinite |= nodes.values()[0] <= 0;
    return basis.rows()
        * IntStream.range(0, n)
            .mapToDouble(
                k -> Math.pow(nodes.vectors()[k][0], 2) * Math.log(Math.abs(nodes.values()[k])))
            .sum();
  }

  /** Removes a vector's components along some others, and returns the first of them. */
  private double project(Tile directions, Tile vector) {
    Tile along = overlaps.rows(0, directions.columns());
    along.memory().asSlice(0, along.bytes()).fill((byte) 0);
    engine.gemm(1, directions, Op.TRANSPOSED, vector, Op.PLAIN, along);
    engine.subtractProduct(directions, along, vector);
    return along.get(0, 0);
  }

  private Tile vector(int step) {
    return basis.columns(step % basis.columns(), step % basis.columns() + 1);
  }
}
