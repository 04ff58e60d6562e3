package dev.memdet.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.memdet.LogDet;
import dev.memdet.Precision;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.Collections;

/**
 * An independent determinant, by Gauss–Jordan elimination with complete pivoting.
 *
 * @param condition ‖A‖·‖A⁻¹‖, which bounds the effect of rounding on any method
 */
public record Reference(int sign, double logAbs, double condition) {
  private static final double LARGEST_ERROR = 2e-3;

  public static Reference of(double[][] matrix) {
    int n = matrix.length;
    double[][] a = Dense.of(n, 2 * n, (i, j) -> j < n ? matrix[i][j] : j - n == i ? 1 : 0);
    int sign = 1;
    double logAbs = 0;
    for (int k = 0; k < n; k++) {
      int[] at = largest(a, k);
      double[] row = a[at[0]];
      a[at[0]] = a[k];
      a[k] = row;
      for (double[] each : a) {
        double entry = each[at[1]];
        each[at[1]] = each[k];
        each[k] = entry;
      }
      double pivot = row[k];
      if (pivot == 0) {
        return new Reference(0, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
      }
      sign *= (at[0] == k ? 1 : -1) * (at[1] == k ? 1 : -1) * (pivot > 0 ? 1 : -1);
      logAbs += Math.log(Math.abs(pivot));
      Arrays.setAll(row, j -> row[j] / pivot);
      for (int i = 0; i < n; i++) {
        double factor = i == k ? 0 : a[i][k];
        for (int j = k; j < 2 * n; j++) {
          a[i][j] -= factor * row[j];
        }
      }
    }
    return new Reference(
        sign, logAbs, Dense.norm(matrix) * Dense.norm(Dense.of(n, (i, j) -> a[i][n + j])));
  }

  /** The determinant of an integer matrix in exact arithmetic, by Bareiss's elimination. */
  public static BigInteger exact(double[][] integers) {
    int n = integers.length;
    BigInteger[][] a = new BigInteger[n][];
    Arrays.setAll(
        a,
        i ->
            Arrays.stream(integers[i])
                .mapToObj(x -> BigInteger.valueOf((long) x))
                .toArray(BigInteger[]::new));
    BigInteger previous = BigInteger.ONE;
    boolean odd = false;
    for (int k = 0; k < n; k++) {
      int p = k;
      while (p < n && a[p][k].signum() == 0) {
        p++;
      }
      if (p == n) {
        return BigInteger.ZERO;
      }
      Collections.swap(Arrays.asList(a), k, p);
      odd ^= p != k;
      for (int i = k + 1; i < n; i++) {
        for (int j = k + 1; j < n; j++) {
          a[i][j] = a[i][j].multiply(a[k][k]).subtract(a[i][k].multiply(a[k][j])).divide(previous);
        }
      }
      previous = a[k][k];
    }
    return odd ? previous.negate() : previous;
  }

  /** Holds a result to what rounding accounts for, which must be too little to hide a mistake. */
  public void check(LogDet result, Precision precision, Object label) {
    double rounding = 30 * precision.roundoff() * (condition + Math.abs(logAbs));
    double allowed =
        Math.min(rounding, LARGEST_ERROR + 30 * precision.roundoff() * Math.abs(logAbs));
    assertThat(result.sign()).as("sign of %s", label).isEqualTo(sign);
    assertThat(result.logAbsDet()).as("value of %s", label).isCloseTo(logAbs, within(allowed));
  }

  private static int[] largest(double[][] a, int from) {
    int[] at = {from, from};
    for (int i = from; i < a.length; i++) {
      for (int j = from; j < a.length; j++) {
        if (Math.abs(a[i][j]) > Math.abs(a[at[0]][at[1]])) {
          at = new int[] {i, j};
        }
      }
    }
    return at;
  }
}
