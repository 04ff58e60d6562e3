package dev.memdet.internal.bridge;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;

import dev.memdet.ElementType;
import dev.memdet.Factor;
import dev.memdet.Layout;
import dev.memdet.LinearOperator;
import dev.memdet.LogDet;
import dev.memdet.Matrices;
import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.Region;
import dev.memdet.Table;
import dev.memdet.internal.estimate.flodance.CurveFit;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.solve.Likelihoods;
import dev.memdet.internal.solve.Operation;
import dev.memdet.internal.solve.StoredFactor;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteOrder;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The entry for callers in other languages, who have addresses and callbacks where Java has arrays
 * and objects. Memory at an address is never copied whole, and must outlive its use here.
 */
public final class Bridge {
  private Bridge() {}

  /** Keeps the heap small from now on. Call it once, and only in a JVM that Memdet started. */
  public static void limitHeap() {
    HeapLimiter.start();
  }

  /** A matrix whose entry (i, j) is at address + i·rowStride + j·columnStride, all in bytes. */
  public static MatrixSource strided(
      long address,
      int order,
      long rowStride,
      long columnStride,
      ElementType type,
      ByteOrder byteOrder) {
    long last = Math.max(0, order - 1L);
    long before = -last * (Math.min(0, rowStride) + Math.min(0, columnStride));
    long bytes = last * (Math.abs(rowStride) + Math.abs(columnStride)) + type.bytes();
    MemorySegment entries = MemorySegment.ofAddress(address - before).reinterpret(bytes);
    return Matrices.strided(entries, order, before, rowStride, columnStride, type, byteOrder);
  }

  /** A matrix as LAPACK takes it: by columns, which start a leading dimension of entries apart. */
  public static MatrixSource columnMajor(
      long address, long order, long leadingDimension, ElementType type) {
    int rows = order(order);
    if (rows > 0 && address == 0) {
      throw Failures.input("The matrix is a null pointer.");
    }
    long largest = Long.MAX_VALUE / type.bytes() / (rows + 1L);
    if (leadingDimension < rows || leadingDimension > largest) {
      throw Failures.input(
          "The leading dimension must be from the order, %d, to %d, not %d.",
          rows, largest, leadingDimension);
    }
    long line = leadingDimension * type.bytes();
    return strided(address, rows, type.bytes(), line, type, ByteOrder.nativeOrder());
  }

  /**
   * A matrix whose blocks the caller supplies as doubles, one at a time, on the thread that called
   * Memdet. The type is the one that the entries were stored in, and {@code outputs} is the number
   * of rows for each data point.
   */
  public static MatrixSource callback(
      long order, Layout layout, ElementType type, int outputs, BlockReader reader) {
    return new CallbackSource(order(order), layout, type, outputs, reader);
  }

  /** Follows the runs of one caller. Either callback may be null. */
  public static Observer observer(
      @Nullable DoubleConsumer progress, Observer.@Nullable WarningHandler warnings) {
    return new Observer(progress, warnings);
  }

  /**
   * The determinants of many matrices of one order, type and strides, as {@link #strided} takes
   * them, with one address for each.
   */
  public static StackLogDets logDets(
      long[] addresses,
      int order,
      long rowStride,
      long columnStride,
      ElementType type,
      ByteOrder byteOrder,
      Options options) {
    return StackLogDets.of(
        addresses.length,
        index -> strided(addresses[index], order, rowStride, columnStride, type, byteOrder),
        options);
  }

  /** Writes all of a table as doubles at an address, in its layout. */
  public static void read(Table table, long address) throws IOException {
    boolean byRows = table.layout() == Layout.ROW_MAJOR;
    double[] line = new double[byRows ? table.columns() : table.rows()];
    MemorySegment target =
        MemorySegment.ofAddress(address)
            .reinterpret((long) table.rows() * table.columns() * Double.BYTES);
    for (int k = 0; k < (byRows ? table.rows() : table.columns()) && line.length > 0; k++) {
      table.read(
          byRows ? new Region(k, 0, 1, line.length) : new Region(0, k, line.length, 1), line);
      MemorySegment.copy(
          line, 0, target, JAVA_DOUBLE, (long) k * line.length * Double.BYTES, line.length);
    }
  }

  /** See {@link Factor#logMarginalLikelihood}. It is nothing unless the matrix is a covariance. */
  public static OptionalDouble logMarginalLikelihood(LogDet determinant, double quadraticForm) {
    return Likelihoods.exist(determinant)
        ? OptionalDouble.of(
            Likelihoods.logDensity(quadraticForm, determinant.logAbsDet(), determinant.order()))
        : OptionalDouble.empty();
  }

  /** Overwrites so many columns of doubles at an address with what a factor makes of them. */
  public static void apply(Factor factor, String operation, long address, long columns) {
    ((StoredFactor) factor)
        .apply(
            Operation.valueOf(operation),
            MemorySegment.ofAddress(address)
                .reinterpret(columns * factor.logDet().order() * Double.BYTES));
  }

  /**
   * An operator whose products the caller makes. It is given the vectors, one after another, as
   * doubles at an address, and overwrites them with their products.
   */
  public static LinearOperator operator(
      int order, double @Nullable [] diagonal, CallbackOperator.Multiplier multiplier) {
    return new CallbackOperator(order, Optional.ofNullable(diagonal), multiplier);
  }

  /** The coefficients of {@link CurveFit}'s curve through some points. */
  public static double[] fitCurve(
      int m, int n, double alpha, double[] x, double[] y, double penalty) {
    return new CurveFit(m, n, alpha).fit(x, y, penalty);
  }

  /** {@link CurveFit}'s curve at each x. */
  public static double[] evaluateCurve(int m, int n, double[] coefficients, double[] x) {
    return new CurveFit(m, n, 0).evaluate(coefficients, x);
  }

  private static int order(long order) {
    if (order < 0 || order > Integer.MAX_VALUE) {
      throw Failures.input("The order must be from 0 to %d, not %d.", Integer.MAX_VALUE, order);
    }
    return (int) order;
  }
}
