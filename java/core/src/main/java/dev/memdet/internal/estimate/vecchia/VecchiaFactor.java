package dev.memdet.internal.estimate.vecchia;

import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.internal.engine.CpuEngine;
import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.estimate.Preconditioner;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.tile.Tile;
import java.util.Arrays;
import java.util.stream.Stream;

/**
 * Vecchia's approximation as a preconditioner. Row i of the sparse triangle W⁻¹ takes a sample to
 * the standardized error of predicting its entry i from that entry's neighbours.
 */
public final class VecchiaFactor implements Preconditioner {
  private final int[][] columns;
  private final double[][] rows;

  /** Each row's variance given its neighbours, over its own. It is 0 where Cholesky failed. */
  private final double[] unexplained;

  private final Team team;

  private VecchiaFactor(int order, Team team) {
    columns = new int[order][];
    rows = new double[order][];
    unexplained = new double[order];
    this.team = team;
  }

  public static long bytes(int order, int neighbours) {
    return order * (12L * neighbours + 64);
  }

  /** For a matrix that is known to be symmetric, with so much room to work in. */
  public static VecchiaFactor of(
      MatrixSource matrix, Options options, int neighbours, long room, Team team, Meter meter) {
    VecchiaFactor factor = new VecchiaFactor(matrix.order(), team);
    Engine engine = new CpuEngine(Meter.unobserved());
    new Conditioning(matrix, options, 1, neighbours, team, meter)
        .forEach(
            room,
            (joint, covariance, tile) -> {
              int last = joint.length - 1;
              covariance.accept(tile);
              double variance = tile.get(last, last);
              if (engine.cholesky(tile) == joint.length) {
                factor.columns[joint[last]] = joint;
                factor.rows[joint[last]] = lastRowOfInverse(tile);
                factor.unexplained[joint[last]] = Math.pow(tile.get(last, last), 2) / variance;
              }
            });
    return factor;
  }

  /**
   * A quantile of the share of a row's variance that its neighbours leave. No pivot's is larger.
   */
  public double unexplained(double quantile) {
    return Arrays.stream(unexplained)
        .sorted()
        .skip((long) (quantile * (unexplained.length - 1)))
        .findFirst()
        .orElseThrow();
  }

  @Override
  public String name() {
    return "vecchia";
  }

  @Override
  public double logDet() {
    return -2 * Stream.of(rows).mapToDouble(row -> Math.log(row[row.length - 1])).sum();
  }

  @Override
  public void solve(double[][] vectors) {
    team.forEach(
        vectors.length,
        (k, _) -> {
          double[] x = vectors[k];
          for (int i = x.length - 1; i >= 0; i--) {
            double sum = 0;
            for (int n = 0; n < columns[i].length; n++) {
              sum += rows[i][n] * x[columns[i][n]];
            }
            x[i] = sum;
          }
        });
  }

  @Override
  public void solveTransposed(double[][] vectors) {
    team.forEach(
        vectors.length,
        (k, _) -> {
          double[] x = vectors[k];
          for (int i = 0; i < x.length; i++) {
            double entry = x[i];
            x[i] = 0;
            for (int n = 0; n < columns[i].length; n++) {
              x[columns[i][n]] += rows[i][n] * entry;
            }
          }
        });
  }

  private static double[] lastRowOfInverse(Tile lower) {
    int n = lower.rows();
    double[] row = new double[n];
    for (int j = n - 1; j >= 0; j--) {
      double sum = j == n - 1 ? 1 : 0;
      for (int i = j + 1; i < n; i++) {
        sum -= row[i] * lower.get(i, j);
      }
      row[j] = sum / lower.get(j, j);
    }
    return row;
  }
}
