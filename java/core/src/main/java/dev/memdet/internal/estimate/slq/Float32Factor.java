package dev.memdet.internal.estimate.slq;

import dev.memdet.MatrixSource;
import dev.memdet.MemdetException;
import dev.memdet.Options;
import dev.memdet.Precision;
import dev.memdet.Structure;
import dev.memdet.internal.estimate.Preconditioner;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.solve.Operation;
import dev.memdet.internal.solve.StoredFactor;
import java.util.Arrays;
import java.util.Optional;

/** A Cholesky factor in float32 as a preconditioner, at half the cost of the exact answer. */
record Float32Factor(StoredFactor factor, Meter solves) implements Preconditioner, AutoCloseable {
  /** The share of the diagonal that is added to it, so that rounding cannot stop Cholesky. */
  static double shift(int order) {
    return Math.sqrt(order) * Precision.FLOAT32.roundoff();
  }

  /** Nothing, if Cholesky fails all the same. */
  static Optional<Float32Factor> of(MatrixSource matrix, Options options, double[] diagonal) {
    double[] added = options.diagonalShift().orElse(new double[diagonal.length]);
    Arrays.setAll(added, i -> added[i] + shift(diagonal.length) * diagonal[i]);
    Options narrow =
        options
            .withPrecision(Precision.FLOAT32)
            .withStructure(Structure.POSITIVE_DEFINITE)
            .withDiagonalShift(added);
    try {
      return Optional.of(
          new Float32Factor(
              StoredFactor.temporary(matrix, narrow), new Meter(_ -> {}, options.cancellation())));
    } catch (MemdetException e) {
      if (e.kind() != MemdetException.Kind.NUMERICAL) {
        throw e;
      }
      return Optional.empty();
    }
  }

  @Override
  public String name() {
    return "float32";
  }

  @Override
  public double logDet() {
    return factor.logDet().logAbsDet();
  }

  @Override
  public void solve(double[][] vectors) {
    System.arraycopy(
        factor.apply(Operation.SOLVE_LOWER, vectors, solves), 0, vectors, 0, vectors.length);
  }

  @Override
  public void solveTransposed(double[][] vectors) {
    System.arraycopy(
        factor.apply(Operation.SOLVE_LOWER_TRANSPOSED, vectors, solves),
        0,
        vectors,
        0,
        vectors.length);
  }

  /** An operation in float32 counts as half of one. */
  double flops() {
    return (factor.logDet().report().flops() + solves.flops()) / 2.0;
  }

  @Override
  public void close() {
    factor.close();
  }
}
