package dev.memdet.internal.blas;

import dev.memdet.Precision;
import dev.memdet.bindings.blas.Blas;
import dev.memdet.bindings.blas.dgemm_kernel;
import dev.memdet.bindings.blas.gemm_copy;
import dev.memdet.bindings.blas.sgemm_kernel;
import dev.memdet.internal.tile.Tile;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;

/**
 * The layers under OpenBLAS's gemm, for one CPU and precision: copies that pack the operands, and a
 * kernel that multiplies what they packed. They are no part of its public interface, so only the
 * bundled build's are used, and only those that the tests can run.
 *
 * <p>A packed operand is a tile with a column for each row of the left operand, or for each column
 * of the right. Its entries are in an order of the kernel's own, so it may be cut only between
 * columns, at multiples of {@link #GRAIN}.
 */
public final class Microkernel {
  /** The most columns that any of the kernels multiplies at a time. Panels are sized by it. */
  public static final int DEPTH = 384;

  /** A multiple of the rows and of the columns that each kernel packs together. */
  public static final int GRAIN = 16;

  /** Kernels read past a packed operand, by up to so many of its rows. */
  public static final int SLACK = 16;

  private final int deepest;
  private final int tallest;
  private final MemorySegment plainLeft;
  private final MemorySegment transposedLeft;
  private final MemorySegment plainRight;
  private final MemorySegment transposedRight;
  private final MemorySegment kernel;

  private Microkernel(String cpu, Precision precision, int deepest, int tallest) {
    this.deepest = deepest;
    this.tallest = tallest;
    String gemm = precision == Precision.FLOAT64 ? "dgemm" : "sgemm";
    plainLeft = find(gemm, "itcopy", cpu);
    transposedLeft = find(gemm, "incopy", cpu);
    plainRight = find(gemm, "oncopy", cpu);
    transposedRight = find(gemm, "otcopy", cpu);
    kernel = find(gemm, "kernel", cpu);
  }

  /** The one for the CPU that OpenBLAS has chosen, if that has AVX2 or AVX-512. */
  public static Optional<Microkernel> of(String cpu, Precision precision) {
    return switch (cpu) {
      case "SkylakeX", "Cooperlake", "SapphireRapids" ->
          Optional.of(new Microkernel(cpu, precision, DEPTH, 192));
      case "Haswell", "Zen" ->
          Optional.of(
              switch (precision) {
                // It copies 256 rows of the right operand to the stack, and has room for no more.
                case FLOAT64 -> new Microkernel(cpu, precision, 256, 512);
                case FLOAT32 -> new Microkernel(cpu, precision, DEPTH, 256);
              });
      default -> Optional.empty();
    };
  }

  /** The longest inner dimension. */
  public int deepest() {
    return deepest;
  }

  /**
   * The most rows of the left operand to multiply at once. They stay in the second-level cache,
   * except for the AVX2 kernel in float64. That copies the right operand on each call, which takes
   * more rows to repay.
   */
  public int tallest() {
    return tallest;
  }

  public void packLeft(Tile a, Op op, Tile packed) {
    pack(op == Op.PLAIN ? plainLeft : transposedLeft, a, op.columns(a), op.rows(a), packed);
  }

  public void packRight(Tile b, Op op, Tile packed) {
    pack(op == Op.PLAIN ? plainRight : transposedRight, b, op.rows(b), op.columns(b), packed);
  }

  /** C += α·left·right, with both operands packed. */
  public void gemm(double alpha, Tile left, Tile right, Tile c) {
    int m = c.rows();
    int n = c.columns();
    int k = depth(left, right, c);
    if (c.precision() == Precision.FLOAT64) {
      dgemm_kernel.invoke(
          kernel, m, n, k, alpha, left.memory(), right.memory(), c.memory(), c.stride());
    } else {
      sgemm_kernel.invoke(
          kernel, m, n, k, (float) alpha, left.memory(), right.memory(), c.memory(), c.stride());
    }
  }

  /** The same, but only on and below the diagonal that ends in C's last corner. */
  public void gemmLower(double alpha, Tile left, Tile right, Tile c) {
    int m = c.rows();
    int n = c.columns();
    int k = depth(left, right, c);
    if (c.precision() == Precision.FLOAT64) {
      Blas.dsyrk_kernel_L(
          m, n, k, alpha, left.memory(), right.memory(), c.memory(), c.stride(), n - m);
    } else {
      Blas.ssyrk_kernel_L(
          m, n, k, (float) alpha, left.memory(), right.memory(), c.memory(), c.stride(), n - m);
    }
  }

  private int depth(Tile left, Tile right, Tile c) {
    requirePacked(left, left.rows(), c.rows());
    requirePacked(right, left.rows(), c.columns());
    return Objects.checkIndex(left.rows(), deepest + 1);
  }

  private static void pack(MemorySegment copy, Tile from, int depth, int extent, Tile packed) {
    requirePacked(packed, depth, extent);
    gemm_copy.invoke(copy, depth, extent, from.memory(), from.stride(), packed.memory());
  }

  private static void requirePacked(Tile packed, int depth, int extent) {
    Tile.requireShape(packed.rows() == depth && packed.columns() == extent);
  }

  /** One of the layers under a routine, as built for one CPU. */
  public static MemorySegment find(String routine, String layer, String cpu) {
    return SymbolLookup.loaderLookup()
        .findOrThrow(String.join("_", routine, layer, cpu.toUpperCase(Locale.ROOT)));
  }
}
