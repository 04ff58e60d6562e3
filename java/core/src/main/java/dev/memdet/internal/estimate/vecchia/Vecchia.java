package dev.memdet.internal.estimate.vecchia;

import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.Remedy;
import dev.memdet.Warning;
import dev.memdet.estimate.Estimate;
import dev.memdet.internal.engine.CpuEngine;
import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.estimate.Approximate;
import dev.memdet.internal.estimate.Limits;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.input.Loader;
import dev.memdet.internal.run.Planning;
import dev.memdet.internal.tile.Entries;
import dev.memdet.internal.tile.Tile;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Vecchia's approximation: the sum over points of ln det of each one's covariance, given a few of
 * its predecessors. Conditioning on fewer points can only leave more variance, so it is an upper
 * bound.
 */
public final class Vecchia {
  private final int outputs;
  private final Engine engine = new CpuEngine(Meter.unobserved());
  private volatile boolean indefinite;

  private Vecchia(int outputs) {
    this.outputs = outputs;
  }

  public static Estimate estimate(MatrixSource matrix, int outputs, int wanted, Options options) {
    double[] terms = new double[Limits.points(matrix.order(), outputs)];
    int neighbours = Math.min(wanted, Math.max(0, terms.length - 1));
    Meter meter = new Meter(options.progress(), options.cancellation());
    Vecchia vecchia = new Vecchia(outputs);
    try (Team team = Planning.team(options)) {
      Conditioning conditioning =
          new Conditioning(matrix, options, outputs, neighbours, team, meter);
      long room = Planning.room(matrix, options);
      if (conditioning.bytesNeeded() > room) {
        throw Failures.resource(
                "A memory budget of %s is too small: %d neighbours need %s. Raise it (%s), or take"
                    + " fewer neighbours (%s).",
                Failures.size(room),
                neighbours,
                Failures.size(conditioning.bytesNeeded()),
                Remedy.MAX_MEMORY,
                Remedy.NEIGHBOURS)
            .needing(conditioning.bytesNeeded());
      }
      meter.begin(conditioning.flops());
      if (neighbours > 0) {
        Loader.requireSymmetric(matrix, options, team, meter);
      }
      conditioning.forEach(
          room,
          (joint, covariance, tile) ->
              terms[joint[joint.length - 1]] = vecchia.conditional(joint, covariance, tile));
      meter.finish();
      List<Warning> warnings = new ArrayList<>(matrix.warnings());
      if (vecchia.indefinite) {
        warnings.add(
            Failures.warning(
                Warning.Kind.ASSUMPTION_FAILS,
                "The matrix is not positive definite, so the estimate is no upper bound. Add to the"
                    + " diagonal (%s).",
                Remedy.SHIFT));
      }
      return new Approximate(
          Arrays.stream(terms).sum(), Optional.empty(), warnings, conditioning.flops());
    }
  }

  /**
   * ln det of the last point's covariance given the others: the last pivots of their joint matrix.
   */
  private double conditional(int[] joint, Consumer<Tile> covariance, Tile tile) {
    int order = tile.rows();
    covariance.accept(tile);
    if (engine.cholesky(tile) == order) {
      return 2 * Arrays.stream(tile.diagonal(), order - outputs, order).map(Math::log).sum();
    }
    indefinite = true;
    double given =
        order == outputs
            ? 0
            : logAbsDet(covariance, tile.reshaped(order - outputs, order - outputs));
    if (Double.isInfinite(given)) {
      throw Failures.numerical(
          "The neighbours of point %d are linearly dependent. Add to the diagonal (%s).",
          joint[joint.length - 1], Remedy.SHIFT);
    }
    return logAbsDet(covariance, tile) - given;
  }

  private double logAbsDet(Consumer<Tile> covariance, Tile tile) {
    covariance.accept(tile);
    Entries.mirrorLower(tile);
    engine.lu(tile);
    return Arrays.stream(tile.diagonal()).map(pivot -> Math.log(Math.abs(pivot))).sum();
  }
}
