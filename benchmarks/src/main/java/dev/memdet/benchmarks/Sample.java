package dev.memdet.benchmarks;

import dev.memdet.MatrixSource;
import dev.memdet.Precision;
import dev.memdet.Region;
import dev.memdet.Structure;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Random;
import java.util.stream.Stream;

/**
 * A dense matrix with a known determinant. With J the exchange matrix, and u and v fixed vectors,
 * it is I + u·uᵀ if positive definite, S + u·uᵀ for a diagonal of mixed signs S if symmetric, and J
 * + u·vᵀ if general, which needs pivoting across all blocks.
 */
record Sample(Structure structure, int order) implements MatrixSource {
  /** Seeded random points, for the benchmarks of kernels. */
  static double[][] unitSquare(int points) {
    Random random = new Random(1);
    return Stream.generate(() -> random.doubles(2).toArray())
        .limit(points)
        .toArray(double[][]::new);
  }

  /** By the matrix determinant lemma. */
  double logAbsDet() {
    double sum = 1;
    for (int i = 0; i < order; i++) {
      sum += v(i) * sign(i) * u(partner(i));
    }
    return Math.log(Math.abs(sum));
  }

  /** Returns the value if it is right, so that no benchmark can time a wrong answer. */
  double checked(double value, Precision precision) {
    double tolerance = precision == Precision.FLOAT32 ? 1e-5 * order : 1e-8;
    if (!(Math.abs(value - logAbsDet()) <= tolerance)) {
      throw new AssertionError(this + " gave " + value + ", not " + logAbsDet());
    }
    return value;
  }

  /** The entries in native memory, by columns. */
  MemorySegment store(Arena arena) {
    MemorySegment entries = arena.allocate(ValueLayout.JAVA_DOUBLE, (long) order * order);
    double[] column = new double[order];
    for (int j = 0; j < order; j++) {
      read(new Region(0, j, order, 1), column);
      MemorySegment.copy(column, 0, entries, ValueLayout.JAVA_DOUBLE, 8L * j * order, order);
    }
    return entries;
  }

  @Override
  public void read(Region region, double[] into) {
    for (int j = 0; j < region.columns(); j++) {
      int column = region.column() + j;
      for (int i = 0; i < region.rows(); i++) {
        int row = region.row() + i;
        into[j * region.rows() + i] = u(row) * v(column) + (partner(row) == column ? sign(row) : 0);
      }
    }
  }

  private int partner(int row) {
    return structure == Structure.GENERAL ? order - 1 - row : row;
  }

  private double sign(int row) {
    return structure == Structure.SYMMETRIC && row % 3 == 1 ? -1 : 1;
  }

  private double v(int index) {
    return structure == Structure.GENERAL ? u(3 * index + 1) : u(index);
  }

  private static double u(int index) {
    return (1 + index * 37 % 101) / 1024.0;
  }
}
