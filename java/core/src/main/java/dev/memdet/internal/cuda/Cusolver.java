package dev.memdet.internal.cuda;

import static dev.memdet.internal.cuda.CudaLibraries.check;

import dev.memdet.Precision;
import dev.memdet.bindings.cuda.Cuda;
import dev.memdet.internal.tile.Tile;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Arrays;
import java.util.Objects;

/**
 * One cuSOLVER call for each method, on tiles in device memory. Each factorization waits for its
 * info.
 */
final class Cusolver {
  /** Asks for the sizes of the workspaces on the device and on the host. */
  private interface Query {
    int run(MemorySegment deviceBytes, MemorySegment hostBytes);
  }

  private interface Call {
    int run(MemorySegment device, long deviceBytes, MemorySegment host, long hostBytes);
  }

  private final DeviceResources resources;
  private final DeviceStaging staging;
  private final MemorySegment handle;
  private final MemorySegment params;

  /** On the device: info in the first eight bytes, and then one 64-bit pivot for each column. */
  private final MemorySegment info;

  private final MemorySegment pivots;
  private MemorySegment workspace;

  Cusolver(
      DeviceResources resources,
      DeviceStaging staging,
      MemorySegment stream,
      int columns,
      long workspaceBytes) {
    this.resources = resources;
    this.staging = staging;
    handle = resources.create("cusolverDnCreate", Cuda::cusolverDnCreate, Cuda::cusolverDnDestroy);
    params =
        resources.create(
            "cusolverDnCreateParams", Cuda::cusolverDnCreateParams, Cuda::cusolverDnDestroyParams);
    check(Cuda.cusolverDnSetStream(handle, stream), "cusolverDnSetStream");
    info = resources.onDevice((columns + 1L) * Long.BYTES);
    pivots = info.asSlice(Long.BYTES);
    workspace = resources.onDevice(workspaceBytes);
  }

  /** Returns 0, or the first pivot that is not positive, counting from 1. */
  long potrf(Tile a) {
    int lower = Cuda.CUBLAS_FILL_MODE_LOWER();
    int type = type(a);
    return factor(
        "cusolverDnXpotrf",
        0,
        (device, host) ->
            Cuda.cusolverDnXpotrf_bufferSize(
                handle, params, lower, a.rows(), type, a.memory(), a.stride(), type, device, host),
        (device, deviceBytes, host, hostBytes) ->
            Cuda.cusolverDnXpotrf(
                handle,
                params,
                lower,
                a.rows(),
                type,
                a.memory(),
                a.stride(),
                type,
                device,
                deviceBytes,
                host,
                hostBytes,
                info))[0];
  }

  /** Returns the pivots as LAPACK's sytrf does. */
  long[] sytrf(Tile a) {
    int lower = Cuda.CUBLAS_FILL_MODE_LOWER();
    int type = type(a);
    long[] found =
        factor(
            "cusolverDnXsytrf",
            a.columns(),
            (device, host) ->
                Cuda.cusolverDnXsytrf_bufferSize(
                    handle,
                    params,
                    lower,
                    a.rows(),
                    type,
                    a.memory(),
                    a.stride(),
                    pivots,
                    type,
                    device,
                    host),
            (device, deviceBytes, host, hostBytes) ->
                Cuda.cusolverDnXsytrf(
                    handle,
                    params,
                    lower,
                    a.rows(),
                    type,
                    a.memory(),
                    a.stride(),
                    pivots,
                    type,
                    device,
                    deviceBytes,
                    host,
                    hostBytes,
                    info));
    return Arrays.copyOfRange(found, 1, found.length);
  }

  int[] getrf(Tile a) {
    int type = type(a);
    long[] found =
        factor(
            "cusolverDnXgetrf",
            a.columns(),
            (device, host) ->
                Cuda.cusolverDnXgetrf_bufferSize(
                    handle,
                    params,
                    a.rows(),
                    a.columns(),
                    type,
                    a.memory(),
                    a.stride(),
                    type,
                    device,
                    host),
            (device, deviceBytes, host, hostBytes) ->
                Cuda.cusolverDnXgetrf(
                    handle,
                    params,
                    a.rows(),
                    a.columns(),
                    type,
                    a.memory(),
                    a.stride(),
                    pivots,
                    type,
                    device,
                    deviceBytes,
                    host,
                    hostBytes,
                    info));
    return Arrays.stream(found).skip(1).mapToInt(pivot -> (int) pivot - 1).toArray();
  }

  void laswp(Tile a, int[] swaps) {
    int[] fromOne =
        Arrays.stream(swaps).map(row -> Objects.checkIndex(row, a.rows()) + 1).toArray();
    MemorySegment rows =
        staging
            .stage(Tile.dense(MemorySegment.ofArray(fromOne), swaps.length, 1, Precision.FLOAT32))
            .memory();
    check(
        a.precision() == Precision.FLOAT64
            ? Cuda.cusolverDnDlaswp(
                handle, a.columns(), a.memory(), a.stride(), 1, swaps.length, rows, 1)
            : Cuda.cusolverDnSlaswp(
                handle, a.columns(), a.memory(), a.stride(), 1, swaps.length, rows, 1),
        "cusolverDnXlaswp");
  }

  /** Returns info, and then so many pivots. A successful status says nothing about info. */
  private long[] factor(String name, int count, Query query, Call call) {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment sizes = arena.allocate(ValueLayout.JAVA_LONG, 2);
      check(query.run(sizes, sizes.asSlice(Long.BYTES)), name + "_bufferSize");
      long deviceBytes = sizes.getAtIndex(ValueLayout.JAVA_LONG, 0);
      workspace = deviceBytes > workspace.byteSize() ? resources.onDevice(deviceBytes) : workspace;
      MemorySegment host = arena.allocate(sizes.getAtIndex(ValueLayout.JAVA_LONG, 1), 64);
      check(call.run(workspace, deviceBytes, host, host.byteSize()), name);
      staging.release();
      long[] found = new long[count + 1];
      staging.download(
          Tile.dense(info, 1, found.length, Precision.FLOAT64),
          Tile.dense(MemorySegment.ofArray(found), 1, found.length, Precision.FLOAT64));
      // Only the low half was written.
      found[0] = (int) found[0];
      check((int) Math.min(0, found[0]), name);
      return found;
    }
  }

  private static int type(Tile tile) {
    return tile.precision() == Precision.FLOAT64 ? Cuda.CUDA_R_64F() : Cuda.CUDA_R_32F();
  }
}
