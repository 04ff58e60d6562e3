package dev.memdet.internal.cuda;

import static dev.memdet.internal.cuda.CudaLibraries.check;

import dev.memdet.bindings.cuda.Cuda;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.plan.DeviceNeeds;
import dev.memdet.internal.tile.Tile;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Carries tiles between host and device, through a ring of slots that each pair pinned with device
 * memory. Uploads run on a stream of their own, so the next operands go up while the last are being
 * multiplied.
 */
final class DeviceStaging {
  /** The events mark the end of a slot's upload, and of the last work that uses it. */
  private record Slot(
      MemorySegment pinned, MemorySegment device, MemorySegment arrived, MemorySegment free) {}

  private final MemorySegment compute;
  private final MemorySegment copies;
  private final long slotBytes;
  private final List<Slot> slots = new ArrayList<>();
  private final List<Slot> inUse = new ArrayList<>();
  private final Meter meter;
  private int next;

  DeviceStaging(DeviceResources resources, MemorySegment compute, long slotBytes, Meter meter) {
    this.compute = compute;
    this.slotBytes = slotBytes;
    this.meter = meter;
    copies = resources.stream();
    for (int i = 0; i < DeviceNeeds.SLOTS; i++) {
      slots.add(
          new Slot(
              resources.pinned(slotBytes),
              resources.onDevice(slotBytes),
              resources.event(),
              resources.event()));
    }
  }

  /** Starts an upload into a slot, for work that is queued before the next {@link #release}. */
  Tile stage(Tile host) {
    Slot slot = take();
    Tile device = like(host, slot.device());
    send(host, slot, device);
    inUse.add(slot);
    return device;
  }

  /** Frees the staged slots once the work queued so far is done. */
  void release() {
    inUse.forEach(slot -> check(Cuda.cudaEventRecord(slot.free(), compute), "cudaEventRecord"));
    inUse.clear();
  }

  /** Starts an upload of any size, behind all queued work, which may still be using the target. */
  void upload(Tile host, Tile device) {
    check(Cuda.cudaStreamSynchronize(compute), "cudaStreamSynchronize");
    for (Range some : pieces(host)) {
      Slot slot = take();
      send(host.columns(some), slot, device.columns(some));
      check(Cuda.cudaEventRecord(slot.free(), copies), "cudaEventRecord");
    }
  }

  /** Waits for all queued work, and downloads a tile of any size. */
  void download(Tile device, Tile host) {
    for (Range some : pieces(host)) {
      Tile pinned = like(host.columns(some), take().pinned());
      copy(device.columns(some), pinned, Cuda.cudaMemcpyDeviceToHost(), compute);
      check(Cuda.cudaStreamSynchronize(compute), "cudaStreamSynchronize");
      pinned.copyTo(host.columns(some));
    }
  }

  private void send(Tile host, Slot slot, Tile device) {
    Tile pinned = like(host, slot.pinned());
    host.copyTo(pinned);
    copy(pinned, device, Cuda.cudaMemcpyHostToDevice(), copies);
    check(Cuda.cudaEventRecord(slot.arrived(), copies), "cudaEventRecord");
    check(Cuda.cudaStreamWaitEvent(compute, slot.arrived(), 0), "cudaStreamWaitEvent");
    meter.uploaded(host.bytes());
  }

  private Slot take() {
    next = (next + 1) % slots.size();
    check(Cuda.cudaEventSynchronize(slots.get(next).free()), "cudaEventSynchronize");
    return slots.get(next);
  }

  private List<Range> pieces(Tile tile) {
    int width =
        Math.clamp(
            slotBytes / Math.max(1, (long) tile.rows() * tile.precision().bytes()),
            1,
            Math.max(1, tile.columns()));
    return IntStream.range(0, tile.isEmpty() ? 0 : Math.ceilDiv(tile.columns(), width))
        .mapToObj(k -> new Range(k * width, Math.min(tile.columns(), (k + 1) * width)))
        .toList();
  }

  private static void copy(Tile from, Tile to, int direction, MemorySegment stream) {
    long size = from.precision().bytes();
    check(
        Cuda.cudaMemcpy2DAsync(
            to.memory(),
            to.stride() * size,
            from.memory(),
            from.stride() * size,
            from.rows() * size,
            from.columns(),
            direction,
            stream),
        "cudaMemcpy2DAsync");
  }

  private static Tile like(Tile tile, MemorySegment memory) {
    return Tile.dense(memory, tile.rows(), tile.columns(), tile.precision());
  }
}
