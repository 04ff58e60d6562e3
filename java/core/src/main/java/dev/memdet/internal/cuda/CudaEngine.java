package dev.memdet.internal.cuda;

import dev.memdet.Precision;
import dev.memdet.internal.blas.Op;
import dev.memdet.internal.blas.Solve;
import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.plan.DeviceNeeds;
import dev.memdet.internal.tile.Tile;
import dev.memdet.internal.tile.Workspace;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The engine on a GPU. Tiles are always named by their host memory. One that lies in what is held
 * has a twin on the device. Any other is staged for the one call, and comes back at once if the
 * call changes it.
 */
public final class CudaEngine implements Engine, AutoCloseable {
  private final DeviceResources resources;
  private final DeviceStaging staging;
  private final Cublas blas;
  private final Cusolver solver;
  private final MemorySegment twin;
  private final Engine host;
  private final Meter meter;
  private MemorySegment held = MemorySegment.NULL;

  /** {@code host} does the little that only a CPU can. */
  public CudaEngine(DeviceNeeds needs, Precision precision, long budget, Engine host, Meter meter) {
    this.host = host;
    this.meter = meter;
    resources = new DeviceResources(budget);
    try {
      MemorySegment compute = resources.stream();
      twin = resources.onDevice(needs.resident() * precision.bytes());
      staging = new DeviceStaging(resources, compute, needs.slot() * precision.bytes(), meter);
      blas = new Cublas(resources, compute);
      solver =
          new Cusolver(
              resources, staging, compute, needs.columns(), needs.workspace() * precision.bytes());
    } catch (RuntimeException e) {
      resources.close();
      throw e;
    }
  }

  @Override
  public void hold(Tile tile) {
    held = tile.memory().asSlice(0, tile.bytes());
    staging.upload(tile, input(tile));
  }

  @Override
  public void fetch(Tile view) {
    if (isHeld(view)) {
      staging.download(input(view), view);
    }
  }

  @Override
  public Engine onHost() {
    return host;
  }

  @Override
  public void gemm(double alpha, Tile a, Op opA, Tile b, Op opB, Tile c) {
    if (!a.isEmpty()) {
      change(
          c,
          2.0 * c.rows() * c.columns() * opA.columns(a),
          target -> blas.gemm(alpha, input(a), opA, input(b), opB, target));
    }
  }

  @Override
  public void syrk(double alpha, Tile a, Tile c) {
    if (!a.isEmpty()) {
      change(
          c,
          (double) c.rows() * c.rows() * a.columns(),
          target -> blas.syrk(alpha, input(a), target));
    }
  }

  @Override
  public void solve(Solve kind, Tile triangle, Tile b) {
    change(
        b,
        (double) triangle.rows() * b.rows() * b.columns(),
        target -> blas.trsm(kind, input(triangle), target));
  }

  @Override
  public int cholesky(Tile a) {
    long failed = factor(a, Math.pow(a.rows(), 3) / 3, solver::potrf);
    int positive = 0;
    while (positive < (failed == 0 ? a.rows() : failed - 1) && a.get(positive, positive) > 0) {
      positive++;
    }
    return positive;
  }

  /** The host's copy is the one to go back to. */
  @Override
  public boolean tryCholesky(Tile a) {
    Tile device = input(a);
    // cuSOLVER may report success over NaNs, which always reach the last pivot.
    boolean positive = solver.potrf(device) == 0 && (a.isEmpty() || lastPivot(device) > 0);
    if (positive) {
      staging.download(device, a);
    } else if (isHeld(a)) {
      staging.upload(a, device);
    }
    meter.computed(Math.pow(a.rows(), 3) / 3);
    return positive;
  }

  /**
   * cuSOLVER leaves D's subdiagonal in L, and applies no swap to the columns before it. Both are
   * mended here.
   */
  @Override
  public int[] ldl(Tile a, double[] subdiagonal) {
    if (!CudaLibraries.hasLdl()) {
      fetch(a);
      return host.ldl(a, subdiagonal);
    }
    long[] pivots = factor(a, Math.pow(a.rows(), 3) / 3, solver::sytrf);
    int[] swaps = IntStream.range(0, a.rows()).toArray();
    int k = 0;
    while (k < swaps.length) {
      int last = pivots[k] < 0 ? k + 1 : k;
      swaps[last] = (int) Math.abs(pivots[k]) - 1;
      host.swapRows(
          a.view(last, 0, a.rows() - last, swaps[last] == last ? 0 : k),
          new int[] {swaps[last] - last});
      if (last > k) {
        subdiagonal[k] = a.get(last, k);
        a.set(last, k, 0);
      }
      k = last + 1;
    }
    return swaps;
  }

  @Override
  public int[] lu(Tile a) {
    return factor(a, (a.rows() - a.columns() / 3.0) * a.columns() * a.columns(), solver::getrf);
  }

  @Override
  public void swapRows(Tile a, int[] swaps) {
    if (swaps.length > 0) {
      change(a, 0, target -> solver.laswp(target, swaps));
    }
  }

  @Override
  public void swapColumns(Tile a, int[] swaps) {
    int[] moved = IntStream.range(0, swaps.length).filter(j -> swaps[j] != j).toArray();
    if (moved.length > 0) {
      change(
          a,
          0,
          target ->
              Arrays.stream(moved)
                  .forEach(j -> blas.swap(column(target, j), column(target, swaps[j]))));
    }
  }

  @Override
  public void scaleColumns(Tile a, double[] factors) {
    change(
        a,
        0,
        target ->
            IntStream.range(0, a.columns()).forEach(j -> blas.scal(factors[j], column(target, j))));
  }

  @Override
  public void rotateColumns(Tile pair, double cosine, double sine) {
    change(pair, 0, target -> blas.rot(column(target, 0), column(target, 1), cosine, -sine));
  }

  @Override
  public void close() {
    meter.heldOnDevice(resources.held());
    resources.close();
  }

  private double lastPivot(Tile device) {
    try (Workspace workspace = new Workspace(Double.BYTES)) {
      Tile entry = workspace.tile(1, 1, device.precision());
      staging.download(device.view(device.rows() - 1, device.rows() - 1, 1, 1), entry);
      return entry.get(0, 0);
    }
  }

  private void change(Tile tile, double flops, Consumer<Tile> call) {
    if (!tile.isEmpty()) {
      Tile device = input(tile);
      call.accept(device);
      staging.release();
      if (!isHeld(tile)) {
        staging.download(device, tile);
      }
      meter.computed(flops);
    }
  }

  private <T> T factor(Tile tile, double flops, Function<Tile, T> call) {
    Tile device = input(tile);
    T result = call.apply(device);
    staging.download(device, tile);
    meter.computed(flops);
    return result;
  }

  private Tile input(Tile tile) {
    return isHeld(tile)
        ? new Tile(
            twin.asSlice(tile.memory().address() - held.address()),
            tile.rows(),
            tile.columns(),
            tile.stride(),
            tile.precision())
        : staging.stage(tile);
  }

  private boolean isHeld(Tile tile) {
    long offset = tile.memory().address() - held.address();
    return offset >= 0 && offset < held.byteSize();
  }

  private static Tile column(Tile tile, int j) {
    return tile.columns(j, j + 1);
  }
}
