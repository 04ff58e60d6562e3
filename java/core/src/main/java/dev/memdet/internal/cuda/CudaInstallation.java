package dev.memdet.internal.cuda;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import dev.memdet.Remedy;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Settings;
import java.io.File;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The runtime, cuBLAS and cuSOLVER of one release of CUDA, wherever they are installed. */
record CudaInstallation(int release, List<Path> files) {
  private static final List<String> WHEELS_OF_12 = List.of("cuda_runtime", "cublas", "cusolver");

  /** Those that are there, with the newest release first. It fails if there is none. */
  static List<CudaInstallation> all() {
    List<Path> places =
        Settings.get("cuda")
            .map(named -> List.of(Path.of(named)))
            .orElseGet(CudaInstallation::usualPlaces);
    List<CudaInstallation> found =
        Stream.of(13, 12)
            .flatMap(release -> places.stream().map(place -> in(place, release)))
            .filter(one -> one.files.stream().allMatch(Files::exists))
            .toList();
    if (found.isEmpty()) {
      throw Failures.resource(
          "CUDA 12 or 13 was not found: no directory of %s has libcudart, libcublas and"
              + " libcusolver. Install the toolkit, or the wheels nvidia-cuda-runtime and"
              + " nvidia-cusolver, or point MEMDET_CUDA at them. Or use %s.",
          places, Remedy.CPU);
    }
    return found;
  }

  /** Whether the driver serves this release. It leaves nothing loaded. */
  boolean findsDevice() {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment count = arena.allocate(JAVA_INT);
      MethodHandle call =
          Linker.nativeLinker()
              .downcallHandle(
                  SymbolLookup.libraryLookup(files.getFirst(), arena)
                      .findOrThrow("cudaGetDeviceCount"),
                  FunctionDescriptor.of(JAVA_INT, ADDRESS));
      return (int) call.invokeExact(count) == 0 && count.get(JAVA_INT, 0) > 0;
    } catch (Throwable e) {
      return false;
    }
  }

  /** The wheels for CUDA 12 each have a directory of their own, below the one named nvidia. */
  private static CudaInstallation in(Path place, int release) {
    List<String> names =
        List.of(
            "libcudart.so." + release,
            "libcublas.so." + release,
            "libcusolver.so." + (release - 1));
    return new CudaInstallation(
        release,
        IntStream.range(0, names.size())
            .mapToObj(i ->
                Files.exists(place.resolve(names.get(i)))
                    ? place.resolve(names.get(i))
                    : place.resolve(
                        release == 12 ? WHEELS_OF_12.get(i) : "cu13", "lib", names.get(i)))
            .toList());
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
      places.add(Path.of(prefix, "lib"));
      for (File version :
          Objects.requireNonNullElse(
              new File(prefix, "lib").listFiles((_, name) -> name.startsWith("python3")),
              new File[0])) {
        places.add(version.toPath().resolve("site-packages/nvidia"));
      }
    });
    Stream.of("/usr/local/cuda/lib64", "/opt/cuda/lib64", "/usr/lib/x86_64-linux-gnu")
        .map(Path::of)
        .forEach(places::add);
    return places;
  }
}
