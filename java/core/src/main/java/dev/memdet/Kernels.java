package dev.memdet;

import dev.memdet.internal.kernel.Coregionalized;
import dev.memdet.internal.kernel.GramKernel;
import dev.memdet.internal.kernel.Matern;
import dev.memdet.internal.kernel.StationaryKernel;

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
   * @param smoothness ν, from 0.001 to 10,000. It is fastest at 1/2, 3/2 and 5/2.
   * @param lengthScale α
   */
  public static MatrixSource matern(double[][] points, double smoothness, double lengthScale) {
    return new StationaryKernel(points, lengthScale, Matern.of(smoothness));
  }

  /**
   * {@return the Gaussian correlations of some points} An entry is exp(−r²/(2α²)) at distance r.
   *
   * @param points one row of coordinates for each point
   * @param lengthScale α
   */
  public static MatrixSource rbf(double[][] points, double lengthScale) {
    return new StationaryKernel(points, lengthScale, squared -> Math.exp(-squared / 2));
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
}
