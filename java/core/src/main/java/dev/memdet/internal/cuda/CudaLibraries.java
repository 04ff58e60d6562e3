package dev.memdet.internal.cuda;

import dev.memdet.Remedy;
import dev.memdet.bindings.cuda.Cuda;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Settings;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.foreign.ValueLayout;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Loads CUDA 12 or 13, and asks it for devices. Runs use the first that CUDA_VISIBLE_DEVICES
 * leaves.
 */
public final class CudaLibraries {
  private static @Nullable CudaInstallation chosen;

  /** Several times the size of cudaDeviceProp, of which only the name at its start is read. */
  private static final int PROPERTIES_BYTES = 8192;

  private CudaLibraries() {}

  /** The names of the devices, of which there is at least one. It fails with what is missing. */
  public static synchronized List<String> devices() {
    CudaInstallation cuda = installation();
    load(cuda.files().getFirst());
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment count = arena.allocate(ValueLayout.JAVA_INT);
      int status = Cuda.cudaGetDeviceCount(count);
      if (status != 0 || count.get(ValueLayout.JAVA_INT, 0) == 0) {
        throw Failures.resource(
            "CUDA finds no device: %s. Install an NVIDIA driver for CUDA %d on a machine with a"
                + " GPU, or use %s.",
            status == 0 ? "there is none" : Cuda.cudaGetErrorString(status).getString(0),
            cuda.release(),
            Remedy.CPU);
      }
      // These two are hundreds of megabytes, and of no use without a device.
      cuda.files().forEach(CudaLibraries::load);
      MemorySegment properties = arena.allocate(PROPERTIES_BYTES, 16);
      List<String> names = new ArrayList<>();
      for (int device = 0; device < count.get(ValueLayout.JAVA_INT, 0); device++) {
        check(Cuda.cudaGetDeviceProperties(properties, device), "cudaGetDeviceProperties");
        names.add(properties.getString(0));
      }
      return names;
    }
  }

  /** The free bytes on the device. It fails with what is missing. */
  public static long freeBytes() {
    devices();
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment sizes = arena.allocate(ValueLayout.JAVA_LONG, 2);
      check(Cuda.cudaMemGetInfo(sizes, sizes.asSlice(Long.BYTES)), "cudaMemGetInfo");
      return sizes.get(ValueLayout.JAVA_LONG, 0);
    }
  }

  static void check(int status, String call) {
    if (status != 0) {
      String reason =
          call.startsWith("cuda")
              ? Cuda.cudaGetErrorString(status).getString(0)
              : "status " + status;
      throw Failures.resource(
          "The CUDA call %s failed (%s). Check the device and its free memory, lower %s, or use"
              + " %s.",
          call, reason, Remedy.MAX_DEVICE_MEMORY, Remedy.CPU);
    }
  }

  /**
   * CUDA 12 and 13.0 have no LDL with 64-bit sizes. Without it, the host factors a tile that is
   * indefinite.
   */
  static boolean hasLdl() {
    return SymbolLookup.loaderLookup().find("cusolverDnXsytrf").isPresent()
        && !Settings.get("cuda_ldl").equals(Optional.of("host"));
  }

  private static void load(Path file) {
    try {
      System.load(file.toAbsolutePath().toString());
    } catch (UnsatisfiedLinkError e) {
      throw Failures.resource(
          "Cannot load CUDA: %s. Point MEMDET_CUDA at a complete CUDA 12 or 13, or use %s.",
          e, Remedy.CPU);
    }
  }

  /** The paths of the libraries in use. It fails with what is missing. */
  public static List<Path> files() {
    return installation().files();
  }

  /**
   * A process can hold only one release, so of several it takes the newest that the driver serves.
   */
  private static synchronized CudaInstallation installation() {
    if (chosen == null) {
      List<CudaInstallation> all = CudaInstallation.all();
      boolean several = all.getFirst().release() != all.getLast().release();
      chosen =
          all.stream()
              .filter(one -> several && one.findsDevice())
              .findFirst()
              .orElse(all.getFirst());
    }
    return chosen;
  }
}
