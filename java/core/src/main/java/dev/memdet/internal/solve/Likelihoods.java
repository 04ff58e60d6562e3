package dev.memdet.internal.solve;

import dev.memdet.Factor;
import dev.memdet.LogDet;
import dev.memdet.Matrices;
import dev.memdet.Memdet;
import dev.memdet.Options;
import dev.memdet.Structure;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.tile.Magnitudes;
import dev.memdet.internal.tile.Vectors;
import java.util.Arrays;
import java.util.stream.Stream;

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
  record Design(double[][] basis, double[][] reduced, double logAbsDet) {
    static Design of(Factor factor, double[][] columns) {
      double[][] basis = Stream.of(columns).map(double[]::clone).toArray(double[][]::new);
      double[] lengths = Vectors.orthonormalize(basis);
      for (int k = 0; k < lengths.length; k++) {
        if (!(lengths[k] > DEPENDENT * Magnitudes.norm(columns[k]))) {
          throw Failures.numerical(
                  "Column %d of the design (counting from 0) is a combination of those before it."
                      + " Leave it out.",
                  k)
              .at(-1, k);
        }
      }
      double logR = Arrays.stream(lengths).map(Math::log).sum();
      double[][] solved = factor.solve(basis);
      double[][] reduced =
          Stream.of(basis)
              .map(q -> Stream.of(solved).mapToDouble(x -> Vectors.dot(q, x)).toArray())
              .toArray(double[][]::new);
      return new Design(
          basis, reduced, 2 * logR + Memdet.logDet(Matrices.of(reduced), GENERAL).logAbsDet());
    }

    /** yᵀ·P·y, with P = A⁻¹ − A⁻¹·X·(Xᵀ·A⁻¹·X)⁻¹·Xᵀ·A⁻¹, from the residual of the best fit. */
    double quadraticForm(Factor factor, double[] y) {
      double[] weighted = factor.solve(y);
      double[] residual = y.clone();
      try (Factor normal = Memdet.factor(Matrices.of(reduced), GENERAL)) {
        double[] fit =
            normal.solve(Stream.of(basis).mapToDouble(q -> Vectors.dot(q, weighted)).toArray());
        for (int k = 0; k < fit.length; k++) {
          Vectors.axpy(-fit[k], basis[k], residual);
        }
      }
      return factor.quadraticForm(residual);
    }

    private static final Options GENERAL = Options.defaults().withStructure(Structure.GENERAL);
  }
}
