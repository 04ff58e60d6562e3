package dev.memdet.internal.engine;

import static dev.memdet.internal.blas.Microkernel.SLACK;

import dev.memdet.Precision;
import dev.memdet.bindings.blas.strsm_kernel;
import dev.memdet.bindings.blas.trsm_copy;
import dev.memdet.internal.blas.Microkernel;
import dev.memdet.internal.blas.Solve;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.tile.Tile;
import java.lang.foreign.MemorySegment;
import java.util.Map;
import java.util.Objects;

/**
 * The factorizations' solves in float32, by the kernels that OpenBLAS has for AVX2. They run at
 * nearly the rate of a product, and it has none such for AVX-512 or for float64. They may be called
 * wherever a {@link Microkernel} may.
 */
final class PackedSolves {
  /**
   * The columns of B must be a multiple of this. For any that are left over, the kernels would call
   * the gemm kernel of the CPU that OpenBLAS has chosen, which packs in another order.
   */
  static final int COLUMNS = 4;

  /** A multiple of the vectors that either kernel takes together. */
  private static final int GRAIN = 48;

  /** The most vectors in a task. Packed, they fill up to half of a second-level cache. */
  private static final int MOST_VECTORS = 4 * GRAIN;

  private static final String CPU = "Haswell";
  private static final MemorySegment LEFT_KERNEL = Microkernel.find("strsm", "kernel_LT", CPU);
  private static final MemorySegment RIGHT_KERNEL = Microkernel.find("strsm", "kernel_RN", CPU);
  private static final Map<Solve, MemorySegment> COPIES =
      Map.of(
          Solve.UNIT_LOWER_LEFT, Microkernel.find("strsm", "iltucopy", CPU),
          Solve.LOWER_TRANSPOSED_RIGHT, Microkernel.find("strsm", "oltncopy", CPU),
          Solve.UNIT_LOWER_TRANSPOSED_RIGHT, Microkernel.find("strsm", "oltucopy", CPU));

  private PackedSolves() {}

  static boolean handles(Solve kind, Tile b) {
    return COPIES.containsKey(kind) && b.columns() >= COLUMNS;
  }

  /**
   * Overwrites B with the solution. The triangle is packed once, and each task takes a few vectors.
   */
  static void solve(Solve kind, Tile triangle, Tile b, Team team) {
    int n = triangle.rows();
    Tile.requireShape(
        b.precision() == Precision.FLOAT32
            && triangle.columns() == n
            && (kind.left ? b.rows() : b.columns()) == n
            && b.columns() % COLUMNS == 0);
    long share = (long) (MOST_VECTORS + SLACK) * n * Float.BYTES;
    team.reserve(team.size() * share + (long) n * (n + SLACK) * Float.BYTES);
    MemorySegment packed = team.memory().asSlice(team.size() * share);
    trsm_copy.invoke(
        Objects.requireNonNull(COPIES.get(kind)),
        n,
        n,
        triangle.memory(),
        triangle.stride(),
        0,
        packed);

    int vectors = kind.left ? b.columns() : b.rows();
    int size = GRAIN * Math.clamp(vectors / (4 * team.size() * GRAIN), 1, MOST_VECTORS / GRAIN);
    team.forEach(
        Math.ceilDiv(vectors, size),
        (task, member) -> {
          Range some = new Range(task * size, Math.min(vectors, (task + 1) * size));
          // The kernel packs the solution here as it goes.
          MemorySegment solved = team.memory().asSlice(member * share);
          if (kind.left) {
            call(LEFT_KERNEL, n, packed, solved, b.columns(some));
          } else {
            call(RIGHT_KERNEL, n, solved, packed, b.rows(some));
          }
        });
  }

  private static void call(
      MemorySegment kernel, int depth, MemorySegment left, MemorySegment right, Tile b) {
    strsm_kernel.invoke(
        kernel, b.rows(), b.columns(), depth, -1, left, right, b.memory(), b.stride(), 0);
  }
}
