package dev.memdet.internal.estimate.slq;

import dev.memdet.LinearOperator;
import dev.memdet.Options;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.input.SparseSource;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** T·A + D for a user's operator A, with its products counted and checked. */
final class ShiftedOperator implements LinearOperator {
  private final LinearOperator operator;
  private final double scale;
  private final double[] shifts;
  private final Team team;
  private final Meter meter;

  ShiftedOperator(LinearOperator given, Options options, double roundoff, Team team, Meter meter) {
    this.team = team;
    this.meter = meter;
    operator =
        given instanceof SparseSource sparse
            ? sparse.symmetric(options.triangle(), roundoff)
            : given;
    scale = options.scale();
    shifts =
        requireLength(options.diagonalShift().orElse(new double[order()]), "The diagonal shift");
    Arrays.setAll(shifts, i -> shifts[i] + options.shift());
  }

  @Override
  public int order() {
    return operator.order();
  }

  @Override
  public void multiply(double[][] vectors, double[][] products) {
    if (!(operator instanceof SparseSource)) {
      Stream.of(products).forEach(product -> Arrays.fill(product, 0));
      operator.multiply(vectors, products);
    }
    team.forEach(
        vectors.length,
        (k, _) -> {
          if (operator instanceof SparseSource sparse) {
            sparse.multiply(vectors[k], products[k]);
          }
          shift(vectors[k], requireLength(products[k], "A product"));
        });
    // What a product costs is not known, so this counts only the recurrence's own work.
    meter.computed(flopsPerProduct(order()) * vectors.length);
  }

  static double flopsPerProduct(int order) {
    return 12.0 * order;
  }

  @Override
  public Optional<double[]> diagonal() {
    return operator
        .diagonal()
        .map(given -> requireLength(given, "The operator's diagonal"))
        .map(given ->
            IntStream.range(0, order()).mapToDouble(i -> scale * given[i] + shifts[i]).toArray());
  }

  private void shift(double[] x, double[] product) {
    for (int i = 0; i < product.length; i++) {
      product[i] = scale * product[i] + shifts[i] * x[i];
    }
  }

  private double[] requireLength(double[] vector, String name) {
    if (vector.length != operator.order()) {
      throw Failures.input(
          "%s has %d entries, but the matrix has order %d.", name, vector.length, operator.order());
    }
    return vector;
  }
}
