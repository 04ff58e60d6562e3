package dev.memdet.openblas;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLConnection;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;

/** One build of OpenBLAS in this jar, and the libraries that it needs. */
public final class BundledOpenBlas {
  /** They name the cache's directories, so they must change whenever the binaries do. */
  private static final String BUILD = "openblas-0.3.31-1.5.13";

  private static final String OLD_BUILD = "openblas-0.3.23-1.5.9";
  private static final String GCC = "libgcc_s.so.1";
  private static final String LINUX = "libopenblas.so.0";
  private static final String MAC = "libopenblas.0.dylib";

  private final String platform;
  private final boolean old;
  private final List<String> files;

  private BundledOpenBlas(String platform, boolean old, String... files) {
    this.platform = platform;
    this.old = old;
    this.files = List.of(files);
  }

  /** This platform's builds. On Linux, the second is for a glibc older than 2.34. */
  public static List<BundledOpenBlas> builds() {
    return switch (system()) {
      case "Linux amd64" ->
          Stream.of(false, true)
              .map(old ->
                  new BundledOpenBlas(
                      "linux-x86_64", old, GCC, "libquadmath.so.0", "libgfortran.so.5", LINUX))
              .toList();
      case "Linux aarch64" ->
          List.of(
              new BundledOpenBlas("linux-arm64", false, GCC, "libgfortran.so.5", LINUX),
              new BundledOpenBlas("linux-arm64", true, GCC, "libgfortran.so.4", LINUX));
      case "Mac OS X aarch64" -> List.of(new BundledOpenBlas("macosx-arm64", false, MAC));
      case "Mac OS X x86_64" ->
          List.of(
              new BundledOpenBlas(
                  "macosx-x86_64",
                  false,
                  "libgcc_s.1.1.dylib",
                  "libquadmath.0.dylib",
                  "libgfortran.5.dylib",
                  MAC));
      case "Windows amd64" ->
          List.of(new BundledOpenBlas("windows-x86_64", false, "libopenblas.dll"));
      default -> List.of();
    };
  }

  /** Unpacks this platform's first build, and returns the library's path. */
  public static Path unpack(Path cache) throws IOException {
    if (builds().isEmpty()) {
      throw new IOException("no OpenBLAS is bundled for " + system());
    }
    return builds().getFirst().unpackInto(cache).getLast();
  }

  public boolean isForOldGlibc() {
    return old;
  }

  /** The libraries' names. Each needs only those before it, and OpenBLAS is the last. */
  public List<String> files() {
    return files;
  }

  public URL resource(String file) throws IOException {
    String name = platform + (old ? "/old-glibc/" : "/") + file;
    URL url = BundledOpenBlas.class.getResource(name);
    if (url == null) {
      throw new IOException(name + " is missing from the jar");
    }
    return url;
  }

  /**
   * Returns the libraries' paths, after unpacking whatever the cache lacks, since the system can
   * load only real files. Any number of processes may do so at once.
   */
  public List<Path> unpackInto(Path cache) throws IOException {
    Path directory = PrivateDirectory.in(cache, (old ? OLD_BUILD : BUILD) + "-" + platform);
    List<Path> paths = new ArrayList<>();
    for (String file : files) {
      paths.add(directory.resolve(file));
      install(resource(file).openConnection(), paths.getLast());
    }
    return paths;
  }

  private static void install(URLConnection source, Path target) throws IOException {
    if (Files.isRegularFile(target, LinkOption.NOFOLLOW_LINKS)
        && Files.size(target) == source.getContentLengthLong()) {
      return;
    }
    // The final name only ever refers to a whole file, even after a power cut.
    Path partial =
        Files.createFile(
            target.resolveSibling(
                Long.toHexString(ThreadLocalRandom.current().nextLong()) + ".partial"));
    try {
      try (InputStream in = source.getInputStream();
          FileOutputStream out = new FileOutputStream(partial.toFile())) {
        in.transferTo(out);
        out.getFD().sync();
      }
      Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      // Windows cannot replace a library that a quicker process has unpacked and loaded.
      if (!Files.isRegularFile(target) || Files.size(target) != source.getContentLengthLong()) {
        throw e;
      }
    } finally {
      Files.deleteIfExists(partial);
    }
  }

  private static String system() {
    return System.getProperty("os.name").replaceFirst("^Windows.*", "Windows")
        + " "
        + System.getProperty("os.arch");
  }
}
