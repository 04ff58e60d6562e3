package dev.memdet.internal.estimate.slq;

import dev.memdet.LinearOperator;
import dev.memdet.Options;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.input.SparseSource;
import dev.memdet.internal.tile.Magnitudes;
import dev.memdet.internal.tile.Vectors;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** T·A + D for a user's operator A, with its products counted and checked. */
final class ShiftedOperator implements LinearOperator {
  /** ‖A − Aᵀ‖/‖A‖ in the Frobenius norm. Products in 16-bit arithmetic stay below it. */
  private static final double LARGEST_ASYMMETRY = 0.02;

  private final LinearOperator operator;
  private final double scale;
  private final double[] shifts;
  private final Team team;
  private final Meter meter;
  private boolean compared;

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
    if (!compared && vectors.length > 1) {
      requireSymmetric(vectors, products);
      compared = true;
    }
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

  /** For random unit vectors, xᵀ·A·y − yᵀ·A·x is about ‖A − Aᵀ‖/m, and ‖A·x‖ about ‖A‖/√m. */
  private void requireSymmetric(double[][] vectors, double[][] products) {
    double differences = 0;
    double sizes = 0;
    for (int k = 1; k < Math.min(vectors.length, 8); k++) {
      differences +=
          Math.abs(
              Vectors.dot(vectors[k - 1], products[k]) - Vectors.dot(vectors[k], products[k - 1]));
      sizes += Magnitudes.norm(vectors[k]) * Magnitudes.norm(products[k]) / Math.sqrt(order());
    }
    if (differences > LARGEST_ASYMMETRY * sizes) {
      throw Failures.input(
          "The operator is not symmetric, which an estimate needs: it differs from its transpose by"
              + " about %.0f%%.",
          100 * differences / sizes);
    }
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
