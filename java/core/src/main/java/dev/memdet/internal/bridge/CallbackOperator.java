package dev.memdet.internal.bridge;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;

import dev.memdet.LinearOperator;
import dev.memdet.internal.host.Failures;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Optional;

/** An operator whose products another language makes in native memory. */
public record CallbackOperator(int order, Optional<double[]> diagonal, Multiplier multiplier)
    implements LinearOperator {
  /** Overwrites so many vectors with their products. It returns false if it cannot. */
  @FunctionalInterface
  public interface Multiplier {
    boolean multiply(int count, long address);
  }

  @Override
  public void multiply(double[][] vectors, double[][] products) {
    long bytes = (long) order * Double.BYTES;
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment block = arena.allocate(bytes * vectors.length, Double.BYTES);
      for (int k = 0; k < vectors.length; k++) {
        MemorySegment.copy(vectors[k], 0, block, JAVA_DOUBLE, k * bytes, order);
      }
      if (!multiplier.multiply(vectors.length, block.address())) {
        throw Failures.input("The operator failed on a block of %d vectors.", vectors.length);
      }
      for (int k = 0; k < vectors.length; k++) {
        MemorySegment.copy(block, JAVA_DOUBLE, k * bytes, products[k], 0, order);
      }
    }
  }
}
