package dev.memdet.estimate;

import dev.memdet.LinearOperator;
import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.internal.estimate.slq.Ladder;
import dev.memdet.internal.estimate.slq.Subject;
import dev.memdet.internal.estimate.slq.Tolerance;

/**
 * Estimates the log-determinant of a positive definite matrix to a stated error, by the cheapest
 * route ({@code --within}). That may be to factor it.
 *
 * {@snippet :
 * BoundedEstimate estimate = Within.relative(0.001).estimate(kernel, Options.defaults());
 * }
 *
 * <p>It is immutable, and its failures are {@link dev.memdet.MemdetException}s.
 */
public final class Within {
  private final Tolerance tolerance;
  private final long seed;

  private Within(Tolerance tolerance, long seed) {
    this.tolerance = tolerance;
    this.seed = seed;
  }

  /**
   * {@return an estimator whose 95% interval has at most this half-width}
   *
   * @param error the half-width, in ln det
   */
  public static Within absolute(double error) {
    return new Within(new Tolerance(error, false), 0);
  }

  /**
   * {@return an estimator whose 95% interval has a half-width of at most this share of the value}
   *
   * @param share such as 0.001 for 0.1%
   */
  public static Within relative(double share) {
    return new Within(new Tolerance(share, true), 0);
  }

  /**
   * {@return a copy with a seed for the probes ({@code --seed})}
   *
   * @param seed by default, 0
   */
  public Within withSeed(long seed) {
    return new Within(tolerance, seed);
  }

  /**
   * {@return the estimate} The route is chosen from timings, so two runs may take different ones.
   *
   * @param matrix the matrix. A sparse one is treated as an operator.
   * @param options the scale, shift, triangle, budget, scratch directory, threads and listeners
   */
  public BoundedEstimate estimate(MatrixSource matrix, Options options) {
    return Ladder.estimate(Subject.of(matrix), options, tolerance, seed);
  }

  /**
   * {@return the estimate for an operator} An operator cannot be factored, so the interval may stay
   * wider than was asked.
   *
   * @param operator the operator
   * @param options the scale, shift, budget, threads and listeners
   */
  public BoundedEstimate estimateOperator(LinearOperator operator, Options options) {
    return Ladder.estimate(Subject.of(operator), options, tolerance, seed);
  }
}
