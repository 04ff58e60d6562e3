package dev.memdet;

import dev.memdet.internal.host.Failures;
import dev.memdet.internal.kernel.Coregionalized;
import dev.memdet.internal.kernel.Correlation;
import dev.memdet.internal.kernel.GramKernel;
import dev.memdet.internal.kernel.Points;
import dev.memdet.internal.kernel.StationaryKernel;
import java.util.List;

/**
 * Kernel matrices that are computed as they are read, and never stored. Each method throws {@link
 * MemdetException} for an invalid argument. For a variance and a nugget, use {@link
 * Options#withScale} and {@link Options#withShift}.
 */
public final class Kernels {
  private Kernels() {}

  /**
   * {@return the Matérn correlations of some points} With x = √(2ν)·r/α at distance r, an entry is
   * 2^(1−ν)/Γ(ν)·x^ν·K_ν(x).
   *
   * @param points one row of coordinates for each point
   * @param smoothness ν, from 0.001 to 10,000. Half-integers up to 15.5 are several times faster.
   * @param lengthScale α
   */
  public static MatrixSource matern(double[][] points, double smoothness, double lengthScale) {
    return matern(points, smoothness, new double[] {lengthScale});
  }

  /**
   * {@return the Matérn correlations of some points, with a length scale for each dimension}
   *
   * @param points one row of coordinates for each point
   * @param smoothness ν, from 0.001 to 10,000
   * @param lengthScales what each coordinate's differences are divided by, or one value for all
   */
  public static MatrixSource matern(double[][] points, double smoothness, double[] lengthScales) {
    return new StationaryKernel(Points.of(points, lengthScales), Correlation.matern(smoothness));
  }

  /**
   * {@return the Gaussian correlations of some points} An entry is exp(−r²/(2α²)) at distance r.
   *
   * @param points one row of coordinates for each point
   * @param lengthScale α
   */
  public static MatrixSource rbf(double[][] points, double lengthScale) {
    return rbf(points, new double[] {lengthScale});
  }

  /**
   * {@return the Gaussian correlations of some points, with a length scale for each dimension}
   *
   * @param points one row of coordinates for each point
   * @param lengthScales what each coordinate's differences are divided by, or one value for all
   */
  public static MatrixSource rbf(double[][] points, double[] lengthScales) {
    return new StationaryKernel(Points.of(points, lengthScales), Correlation.gaussian());
  }

  /**
   * {@return ∂K/∂α for each length scale α that a kernel K was given, in their order} Like K, they
   * are computed as they are read. They know nothing of {@link Options#withScale}: multiply by it.
   *
   * @param kernel a result of {@link #matern} or {@link #rbf}, or {@link #coregionalized} of one
   */
  public static List<MatrixSource> lengthScaleDerivatives(MatrixSource kernel) {
    return kernel instanceof Coregionalized model
        ? lengthScaleDerivatives(model.scalar()).stream().map(model::over).toList()
        : ofPoints(kernel).derivatives();
  }

  /**
   * {@return the correlations of a kernel's points, one in each row, with other points, one in each
   * column} The table is column-major, so a column is a right-hand side for a prediction. Any
   * threads may read it at once.
   *
   * @param kernel a result of {@link #matern} or {@link #rbf}
   * @param others one row of coordinates for each of the other points
   */
  public static Table crossCovariance(MatrixSource kernel, double[][] others) {
    return ofPoints(kernel).cross(others);
  }

  /**
   * {@return a linear model of coregionalization} Block (i, j) is ρᵢⱼ·σᵢ^½·σⱼ^½, so ln det is d·ln
   * det ρ + Σ ln det σᵢ.
   *
   * @param scalar ρ, a symmetric matrix of order n
   * @param covariances σ: for each of the n points, a positive definite matrix of order d
   */
  public static MatrixSource coregionalized(MatrixSource scalar, double[][][] covariances) {
    return new Coregionalized(scalar, covariances);
  }

  /**
   * {@return random covariances for {@link #coregionalized}} They are Wishart matrices with 2d
   * degrees of freedom, whose mean is the identity.
   *
   * @param points n
   * @param outputs d
   * @param seed the same seed gives the same matrices, and more points only add to them
   */
  public static double[][][] wishart(int points, int outputs, long seed) {
    return Coregionalized.wishart(points, outputs, seed);
  }

  /**
   * {@return J·Jᵀ, which for a network's Jacobian is its empirical neural tangent kernel} It
   * streams J through 25 MB of buffers.
   *
   * @param jacobian J, with one row for each output of each point, and one column for each
   *     parameter
   */
  public static MatrixSource gram(Table jacobian) {
    return new GramKernel(jacobian);
  }

  /**
   * {@return the same kernel, with warnings that every result will repeat}
   *
   * @param kernel a result of {@link #matern} or {@link #rbf}
   * @param warnings the doubts about its points, such as {@link Table#warnings} of their file
   */
  public static MatrixSource withWarnings(MatrixSource kernel, List<Warning> warnings) {
    StationaryKernel plain = ofPoints(kernel);
    return new StationaryKernel(plain.points(), plain.correlation(), List.copyOf(warnings));
  }

  private static StationaryKernel ofPoints(MatrixSource kernel) {
    if (kernel instanceof StationaryKernel stationary) {
      return stationary;
    }
    throw Failures.input("This matrix is not a Matérn or RBF kernel of points.");
  }
}
