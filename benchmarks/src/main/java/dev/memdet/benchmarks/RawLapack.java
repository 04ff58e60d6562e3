package dev.memdet.benchmarks;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import dev.memdet.Memdet;
import dev.memdet.Structure;
import dev.memdet.bindings.blas.Blas;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;

/**
 * The baseline: a copy of the matrix, one call to LAPACK in the same OpenBLAS, and a sum of
 * logarithms.
 */
final class RawLapack {
  static {
    Memdet.environment().library();
  }

  private static final MethodHandle GETRF =
      link(
          "dgetrf_",
          FunctionDescriptor.ofVoid(ADDRESS, ADDRESS, ADDRESS, ADDRESS, ADDRESS, ADDRESS));
  private static final MethodHandle SYTRF =
      link(
          "dsytrf_",
          FunctionDescriptor.ofVoid(
              ADDRESS, ADDRESS, ADDRESS, ADDRESS, ADDRESS, ADDRESS, ADDRESS, ADDRESS, JAVA_LONG));

  private static final MethodHandle POTRS =
      link(
          "dpotrs_",
          FunctionDescriptor.ofVoid(
              ADDRESS, ADDRESS, ADDRESS, ADDRESS, ADDRESS, ADDRESS, ADDRESS, ADDRESS, JAVA_LONG));

  private final int order;
  private final MemorySegment a;
  private final MemorySegment n;
  private final MemorySegment one;
  private final MemorySegment lower;
  private final MemorySegment pivots;
  private final MemorySegment work;
  private final MemorySegment workSize;
  private final MemorySegment info;

  RawLapack(int order, Arena arena) {
    this.order = order;
    a = arena.allocate(JAVA_DOUBLE, (long) order * order);
    n = arena.allocateFrom(JAVA_INT, order);
    one = arena.allocateFrom(JAVA_INT, 1);
    lower = arena.allocateFrom("L");
    pivots = arena.allocate(JAVA_INT, order);
    work = arena.allocate(JAVA_DOUBLE, 64L * order);
    workSize = arena.allocateFrom(JAVA_INT, 64 * order);
    info = arena.allocate(JAVA_INT);
  }

  double logAbsDet(MemorySegment entries, Structure structure) throws Throwable {
    a.copyFrom(entries);
    switch (structure) {
      case POSITIVE_DEFINITE -> Blas.dpotrf_(lower, n, a, n, info, 1);
      case SYMMETRIC -> {
        SYTRF.invokeExact(lower, n, a, n, pivots, work, workSize, info, 1L);
      }
      default -> {
        GETRF.invokeExact(n, n, a, n, pivots, info);
      }
    }
    double sum = 0;
    int i = 0;
    while (i < order) {
      boolean pair = structure == Structure.SYMMETRIC && pivots.getAtIndex(JAVA_INT, i) < 0;
      sum +=
          Math.log(
              Math.abs(
                  pair ? at(i, i) * at(i + 1, i + 1) - at(i + 1, i) * at(i + 1, i) : at(i, i)));
      i += pair ? 2 : 1;
    }
    return structure == Structure.POSITIVE_DEFINITE ? 2 * sum : sum;
  }

  /** Solves with the Cholesky factor that {@link #logAbsDet} left. */
  double[] solve(double[] b) throws Throwable {
    MemorySegment x = work.asSlice(0, 8L * order).copyFrom(MemorySegment.ofArray(b));
    POTRS.invokeExact(lower, n, one, a, n, x, n, info, 1L);
    return x.toArray(JAVA_DOUBLE);
  }

  private double at(int row, int column) {
    return a.getAtIndex(JAVA_DOUBLE, (long) column * order + row);
  }

  private static MethodHandle link(String symbol, FunctionDescriptor signature) {
    return Linker.nativeLinker()
        .downcallHandle(SymbolLookup.loaderLookup().findOrThrow(symbol), signature);
  }
}
