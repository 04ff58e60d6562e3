package dev.memdet.internal.cuda;

import dev.memdet.Remedy;
import dev.memdet.bindings.cuda.Cuda;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Settings;
import java.io.File;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.foreign.ValueLayout;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * Finds and loads CUDA 13, and asks it for devices. Runs use the first that CUDA_VISIBLE_DEVICES
 * leaves.
 */
public final class CudaLibraries {
  private static final List<String> FILES =
      List.of("libcudart.so.13", "libcublas.so.13", "libcusolver.so.12");

  /** Several times the size of cudaDeviceProp, of which only the name at its start is read. */
  private static final int PROPERTIES_BYTES = 8192;

  private CudaLibraries() {}

  /** The names of the devices, of which there is at least one. It fails with what is missing. */
  public static synchronized List<String> devices() {
    Path directory = directory();
    load(directory.resolve(FILES.getFirst()));
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment count = arena.allocate(ValueLayout.JAVA_INT);
      int status = Cuda.cudaGetDeviceCount(count);
      if (status != 0 || count.get(ValueLayout.JAVA_INT, 0) == 0) {
        throw Failures.resource(
            "CUDA finds no device: %s. Install an NVIDIA driver for CUDA 13 on a machine with a"
                + " GPU, or use %s.",
            status == 0 ? "there is none" : Cuda.cudaGetErrorString(status).getString(0),
            Remedy.CPU);
      }
      // These two are hundreds of megabytes, and of no use without a device.
      FILES.forEach(file -> load(directory.resolve(file)));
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

  static boolean has(String symbol) {
    return SymbolLookup.loaderLookup().find(symbol).isPresent();
  }

  private static void load(Path file) {
    try {
      System.load(file.toAbsolutePath().toString());
    } catch (UnsatisfiedLinkError e) {
      throw Failures.resource(
          "Cannot load CUDA: %s. Point MEMDET_CUDA at a complete CUDA 13, or use %s.",
          e, Remedy.CPU);
    }
  }

  private static Path directory() {
    List<Path> candidates =
        Settings.get("cuda")
            .map(named -> List.of(Path.of(named)))
            .orElseGet(CudaLibraries::usualPlaces);
    return candidates.stream()
        .filter(directory -> FILES.stream().allMatch(file -> Files.exists(directory.resolve(file))))
        .findFirst()
        .orElseThrow(() ->
            Failures.resource(
                "CUDA 13 was not found: no directory of %s has all of %s. Install the toolkit, or"
                    + " the wheels nvidia-cuda-runtime and nvidia-cusolver, or point MEMDET_CUDA at"
                    + " them. Or use %s.",
                candidates, FILES, Remedy.CPU));
  }

  private static List<Path> usualPlaces() {
    List<Path> places = new ArrayList<>();
    Stream.of("CUDA_HOME", "CUDA_PATH")
        .flatMap(name -> Settings.variable(name).stream())
        .forEach(home -> places.add(Path.of(home, "lib64")));
    Settings.variable("LD_LIBRARY_PATH").stream()
        .flatMap(list -> Stream.of(list.split(":", -1)))
        .filter(entry -> !entry.isEmpty())
        .forEach(entry -> places.add(Path.of(entry)));
    Stream<String> pythons =
        Stream.concat(
            Stream.of("VIRTUAL_ENV", "CONDA_PREFIX")
                .flatMap(name -> Settings.variable(name).stream()),
            Stream.of(System.getProperty("user.home") + "/.local"));
    pythons.forEach(prefix -> {
      for (File version :
          Objects.requireNonNullElse(
              new File(prefix, "lib").listFiles((_, name) -> name.startsWith("python3")),
              new File[0])) {
        places.add(version.toPath().resolve("site-packages/nvidia/cu13/lib"));
      }
    });
    Stream.of("/usr/local/cuda/lib64", "/opt/cuda/lib64", "/usr/lib/x86_64-linux-gnu")
        .map(Path::of)
        .forEach(places::add);
    return places;
  }
}
