package dev.memdet.internal.estimate.slq;

import dev.memdet.LogDet;
import dev.memdet.MatrixSource;
import dev.memdet.MemdetException;
import dev.memdet.Options;
import dev.memdet.Precision;
import dev.memdet.Structure;
import dev.memdet.internal.checkpoint.FactorStore;
import dev.memdet.internal.checkpoint.TemporaryStore;
import dev.memdet.internal.estimate.Preconditioner;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.input.DiagonalBlock;
import dev.memdet.internal.run.Driver;
import dev.memdet.internal.solve.Operation;
import dev.memdet.internal.solve.StoredFactor;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** A Cholesky factor in float32 as a preconditioner, at half the cost of the exact answer. */
record Float32Factor(StoredFactor factor, Meter solves) implements Preconditioner, AutoCloseable {
  /** The share of the diagonal that is added to it, so that rounding cannot stop Cholesky. */
  static double shift(int order) {
    return 2 * Math.sqrt(order) * Precision.FLOAT32.roundoff();
  }

  /**
   * Whether the last pivots promise to be large beside that shift, without which SLQ would need
   * many steps. It factors the leading quarter, and supposes that pivots go on to fall twice as
   * fast.
   */
  static boolean promises(MatrixSource matrix, Options options, double[] diagonal, Meter meter) {
    int quarter = diagonal.length / 4;
    DiagonalBlock block = new DiagonalBlock(matrix, Range.upTo(quarter));
    Options pilot = block.restrict(options).withProgress(_ -> {});
    LogDet leading;
    try (FactorStore store = new TemporaryStore(pilot, false)) {
      leading = new Driver(block, pilot).run(store);
    }
    meter.computed((double) leading.report().flops());
    double[] pivots = leading.pivots();
    IntToDoubleFunction level =
        end ->
            IntStream.range(end - end / 4, end)
                .mapToDouble(i -> Math.log(pivots[i] / diagonal[i]))
                .average()
                .orElseThrow();
    double last = level.applyAsDouble(quarter);
    double floor =
        Arrays.stream(diagonal).map(entry -> options.shift() / entry).average().orElseThrow();
    return Math.max(
            floor, Math.exp(last + 4 * Math.min(0, last - level.applyAsDouble(quarter / 2))))
        > 10 * shift(diagonal.length);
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
