package dev.memdet.internal.solve;

import dev.memdet.Factor;
import dev.memdet.LogDet;
import dev.memdet.Matrices;
import dev.memdet.Memdet;
import dev.memdet.Options;
import dev.memdet.Structure;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.tile.Magnitudes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The terms of a Gaussian's likelihood, from a factor of its covariance A. */
public final class Likelihoods {
  /** A column of the design whose part outside the others is this small is taken as dependent. */
  private static final double DEPENDENT = 1e-12;

  private Likelihoods() {}

  /** Whether a matrix with this determinant is known to be a covariance. */
  public static boolean exist(LogDet result) {
    return result.inertia().filter(inertia -> inertia.positive() == result.order()).isPresent();
  }

  /** −(yᵀ·A⁻¹·y + ln det A + n·ln 2π)/2. */
  public static double logDensity(double quadraticForm, double logDet, int count) {
    return -(quadraticForm + logDet + count * Math.log(2 * Math.PI)) / 2;
  }

  /**
   * The determinant of Xᵀ·A⁻¹·X. X is first made Q·R with orthonormal Q, so that the design's own
   * condition number is not squared.
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Design(List<double[]> basis, double[][] reduced, double logAbsDet) {
    static Design of(Factor factor, double[][] columns) {
      List<double[]> basis = new ArrayList<>();
      double logR = 0;
      for (double[] column : columns) {
        double[] rest = column.clone();
        // Gram–Schmidt is accurate if it is done twice.
        for (int sweep = 0; sweep < 2; sweep++) {
          for (double[] q : basis) {
            double along = dot(q, rest);
            Arrays.setAll(rest, i -> rest[i] - along * q[i]);
          }
        }
        double length = Magnitudes.norm(rest);
        if (!(length > DEPENDENT * Magnitudes.norm(column))) {
          throw Failures.numerical(
                  "Column %d of the design (counting from 0) is a combination of those before it."
                      + " Leave it out.",
                  basis.size())
              .at(-1, basis.size());
        }
        basis.add(Arrays.stream(rest).map(entry -> entry / length).toArray());
        logR += Math.log(length);
      }
      double[][] solved = factor.solve(basis.toArray(double[][]::new));
      double[][] reduced =
          basis.stream()
              .map(q -> Arrays.stream(solved).mapToDouble(x -> dot(q, x)).toArray())
              .toArray(double[][]::new);
      return new Design(
          basis, reduced, 2 * logR + Memdet.logDet(Matrices.of(reduced), GENERAL).logAbsDet());
    }

    /** yᵀ·P·y, with P = A⁻¹ − A⁻¹·X·(Xᵀ·A⁻¹·X)⁻¹·Xᵀ·A⁻¹, from the residual of the best fit. */
    double quadraticForm(Factor factor, double[] y) {
      double[] weighted = factor.solve(y);
      double[] residual = y.clone();
      try (Factor normal = Memdet.factor(Matrices.of(reduced), GENERAL)) {
        double[] fit = normal.solve(basis.stream().mapToDouble(q -> dot(q, weighted)).toArray());
        for (int k = 0; k < fit.length; k++) {
          for (int i = 0; i < y.length; i++) {
            residual[i] -= fit[k] * basis.get(k)[i];
          }
        }
      }
      return factor.quadraticForm(residual);
    }

    private static final Options GENERAL = Options.defaults().withStructure(Structure.GENERAL);
  }

  static double dot(double[] x, double[] y) {
    double sum = 0;
    for (int i = 0; i < x.length; i++) {
      sum += x[i] * y[i];
    }
    return sum;
  }
}
