package dev.memdet.testing;

import dev.memdet.Structure;
import java.util.Arrays;
import java.util.List;

/**
 * A catalogue of nonsingular matrices, each of a kind that strains some part of a factorization.
 */
public enum MatrixKind {
  DIAGONAL(Structure.POSITIVE_DEFINITE),
  DEFINITE(Structure.POSITIVE_DEFINITE),
  DEFINITE_GRADED(Structure.POSITIVE_DEFINITE),
  DEFINITE_NEAR_OVERFLOW(Structure.POSITIVE_DEFINITE),
  DEFINITE_NEAR_UNDERFLOW(Structure.POSITIVE_DEFINITE),
  NEGATIVE_DEFINITE(Structure.SYMMETRIC),
  INDEFINITE(Structure.SYMMETRIC),
  INDEFINITE_IN_LAST_ROW(Structure.SYMMETRIC),
  QUASIDEFINITE(Structure.SYMMETRIC),
  GENERAL(Structure.GENERAL),
  GENERAL_NEAR_OVERFLOW(Structure.GENERAL),
  GENERAL_NEAR_UNDERFLOW(Structure.GENERAL),
  UPPER_TRIANGULAR(Structure.GENERAL),
  LOWER_TRIANGULAR(Structure.GENERAL),
  ASYMMETRIC_IN_ONE_ENTRY(Structure.GENERAL);

  private final Structure strongest;

  MatrixKind(Structure strongest) {
    this.strongest = strongest;
  }

  /** Every assumption that is true of this kind. */
  public List<Structure> structures() {
    return Arrays.stream(Structure.values())
        .filter(structure -> structure.compareTo(strongest) <= 0)
        .toList();
  }

  public double[][] build(int n, long seed) {
    double[][] g = Dense.gaussian(n, n, seed);
    double[][] s = Dense.symmetric(n, seed);
    double[][] d = Dense.definite(n, seed);
    return Dense.of(
        n,
        (i, j) ->
            switch (this) {
              case DIAGONAL -> i == j ? d[i][i] : 0;
              case DEFINITE -> d[i][j];
              case DEFINITE_GRADED -> d[i][j] * Math.pow(30, -(double) (i + j) / (2 * n));
              case DEFINITE_NEAR_OVERFLOW -> d[i][j] * 1e305;
              case DEFINITE_NEAR_UNDERFLOW -> d[i][j] * 1e-303;
              case NEGATIVE_DEFINITE -> -d[i][j];
              case INDEFINITE -> s[i][j];
              case INDEFINITE_IN_LAST_ROW -> i + j == 2 * n - 2 ? -1 : d[i][j];
              case QUASIDEFINITE -> i % 3 == 0 && j % 3 == 0 ? -d[i][j] : d[i][j];
              case GENERAL -> g[i][j];
              case GENERAL_NEAR_OVERFLOW -> g[i][j] * 1e305;
              case GENERAL_NEAR_UNDERFLOW -> g[i][j] * 1e-303;
              case UPPER_TRIANGULAR -> i <= j ? d[i][j] : 0;
              case LOWER_TRIANGULAR -> i >= j ? d[i][j] : 0;
              case ASYMMETRIC_IN_ONE_ENTRY -> d[i][j] + (i == n - 2 && j == n - 1 ? 0.25 : 0);
            });
  }
}
