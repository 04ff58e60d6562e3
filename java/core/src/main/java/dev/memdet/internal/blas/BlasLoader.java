package dev.memdet.internal.blas;

import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Posix;
import dev.memdet.internal.host.Settings;
import dev.memdet.openblas.BundledOpenBlas;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Finds an OpenBLAS that this system can load. It tries the bundled builds, from the cache, the
 * temporary directory and memory, and then those of the system and of a conda environment.
 */
final class BlasLoader {
  /**
   * A library that has been loaded. Only the newest bundled build for Linux has kernels that are
   * known.
   */
  record Loaded(String path, boolean hasKnownKernels) {}

  private final Set<String> problems = new LinkedHashSet<>();

  private BlasLoader() {}

  static Loaded load() {
    Optional<String> named = Settings.get("blas");
    return named.isPresent() ? named(named.get()) : new BlasLoader().search();
  }

  private static Loaded named(String paths) {
    for (String path : paths.split(File.pathSeparator, -1)) {
      try {
        System.load(Path.of(path).toAbsolutePath().toString());
      } catch (UnsatisfiedLinkError | IllegalCallerException e) {
        throw Failures.resource(
            "Cannot load %s: %s. Point MEMDET_BLAS at a BLAS and LAPACK library.", path, e);
      }
    }
    return new Loaded(paths, false);
  }

  private Loaded search() {
    for (BundledOpenBlas build : BundledOpenBlas.builds()) {
      Optional<Path> loaded = fromFiles(build).or(() -> fromMemory(build));
      if (loaded.isPresent()) {
        return new Loaded(loaded.get().toString(), Posix.IS_LINUX && !build.isForOldGlibc());
      }
    }
    for (Path library : installed()) {
      if (Files.exists(library) && tryLoad(library)) {
        return new Loaded(library.toString(), false);
      }
    }
    throw Failures.resource(
        "No OpenBLAS can be loaded on %s %s: %s. Install one, such as Debian's"
            + " libopenblas0-pthread, or point MEMDET_BLAS at a BLAS and LAPACK library.",
        System.getProperty("os.name"),
        System.getProperty("os.arch"),
        problems.isEmpty() ? "none is bundled for it" : String.join("; ", problems));
  }

  private Optional<Path> fromFiles(BundledOpenBlas build) {
    for (Path cache : List.of(Settings.cache(), Path.of(System.getProperty("java.io.tmpdir")))) {
      try {
        return load(build, build.unpackInto(cache));
      } catch (IOException e) {
        problems.add(
            "it cannot be unpacked in "
                + cache
                + " ("
                + e.getMessage()
                + "), so name a directory of your own in MEMDET_CACHE");
      }
    }
    return Optional.empty();
  }

  /**
   * For a container whose only directories are open to all, as Kubernetes' emptyDir is, or forbid
   * code.
   */
  private Optional<Path> fromMemory(BundledOpenBlas build) {
    if (!Posix.IS_LINUX
        || problems.stream()
            .anyMatch(problem -> problem.contains("GLIBC_") && !build.isForOldGlibc())) {
      return Optional.empty();
    }
    try {
      List<Path> files = new ArrayList<>();
      for (String name : build.files()) {
        files.add(Posix.anonymousFile(name));
        try (InputStream in = build.resource(name).openStream();
            OutputStream out = Files.newOutputStream(files.getLast(), StandardOpenOption.WRITE)) {
          in.transferTo(out);
        }
      }
      return load(build, files);
    } catch (IOException e) {
      problems.add("it cannot be unpacked in memory (" + e.getMessage() + ")");
      return Optional.empty();
    }
  }

  /**
   * libgfortran has no run path, so what it needs is loaded before it. The system's libgcc_s is
   * tried first, since the bundled one needs a newer glibc than the rest.
   */
  private Optional<Path> load(BundledOpenBlas build, List<Path> files) {
    for (int first :
        build.files().getFirst().equals("libgcc_s.so.1") ? List.of(1, 0) : List.of(0)) {
      if (files.stream().skip(first).allMatch(this::tryLoad)) {
        return Optional.of(files.getLast());
      }
    }
    return Optional.empty();
  }

  private boolean tryLoad(Path library) {
    try {
      Posix.preferOwnSymbols(library.toAbsolutePath());
      System.load(library.toAbsolutePath().toString());
      return true;
    } catch (UnsatisfiedLinkError | IllegalCallerException e) {
      problems.add(String.valueOf(e.getMessage()).replace(library + ": ", ""));
      return false;
    }
  }

  private static List<Path> installed() {
    String triplet = System.getProperty("os.arch").replace("amd64", "x86_64") + "-linux-gnu";
    Stream<String> conda =
        Settings.variable("CONDA_PREFIX").stream()
            .flatMap(prefix ->
                Stream.of(prefix + "/lib/libopenblas.so.0", prefix + "/lib/libopenblas.0.dylib"));
    return Stream.concat(
            conda,
            Stream.of(
                "/usr/lib/" + triplet + "/libopenblas.so.0",
                "/usr/lib64/libopenblasp.so.0",
                "/usr/lib64/libopenblas.so.0",
                "/usr/lib/libopenblas.so.3"))
        .map(Path::of)
        .toList();
  }
}
