package dev.memdet.internal.estimate.slq;

import dev.memdet.internal.estimate.Preconditioner;
import dev.memdet.internal.host.Team;
import java.util.Arrays;

/** The diagonal as a preconditioner, which takes away the scales of the rows. */
final class Jacobi implements Preconditioner {
  private final double[] factors;
  private final boolean positive;
  private final Team team;

  /** An empty diagonal stands for the identity. */
  Jacobi(double[] diagonal, Team team) {
    this.team = team;
    factors =
        Arrays.stream(diagonal)
            .map(entry -> entry == 0 ? 1 : 1 / Math.sqrt(Math.abs(entry)))
            .toArray();
    positive = Arrays.stream(diagonal).allMatch(entry -> entry > 0);
  }

  /** Whether the diagonal is, as that of a definite matrix must be. */
  boolean isPositive() {
    return positive;
  }

  @Override
  public String name() {
    return factors.length == 0 ? "none" : "diagonal";
  }

  @Override
  public double logDet() {
    return -2 * Arrays.stream(factors).map(Math::log).sum();
  }

  @Override
  public void solve(double[][] vectors) {
    team.forEach(vectors.length, (k, _) -> multiply(vectors[k]));
  }

  @Override
  public void solveTransposed(double[][] vectors) {
    solve(vectors);
  }

  private void multiply(double[] x) {
    for (int i = 0; i < factors.length; i++) {
      x[i] *= factors[i];
    }
  }
}
