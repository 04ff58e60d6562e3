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
import java.util.List;

/** Unpacks this platform's OpenBLAS from the jar, since the system can load only real files. */
public final class BundledOpenBlas {
  /** Names the cache directory, so it must change whenever the binaries do. */
  private static final String BUILD = "openblas-0.3.31-1.5.13";

  /** The library comes last. It finds the others beside itself. */
  private record Platform(String name, List<String> files) {}

  private BundledOpenBlas() {}

  /**
   * Returns the library's path, after unpacking whatever the cache lacks. Any number of processes
   * may do so at once.
   */
  public static Path unpack(Path cache) throws IOException {
    Platform platform = platform();
    Path directory = PrivateDirectory.in(cache, BUILD + "-" + platform.name());
    for (String file : platform.files()) {
      install(platform.name() + "/" + file, directory.resolve(file));
    }
    return directory.resolve(platform.files().getLast());
  }

  private static void install(String resource, Path target) throws IOException {
    URL url = BundledOpenBlas.class.getResource(resource);
    if (url == null) {
      throw new IOException(resource + " is missing from the jar");
    }
    URLConnection source = url.openConnection();
    if (Files.isRegularFile(target, LinkOption.NOFOLLOW_LINKS)
        && Files.size(target) == source.getContentLengthLong()) {
      return;
    }
    // The final name only ever refers to a whole file, even after a power cut.
    Path partial = Files.createTempFile(target.getParent(), null, ".partial");
    try {
      try (InputStream in = source.getInputStream();
          FileOutputStream out = new FileOutputStream(partial.toFile())) {
        in.transferTo(out);
        out.getFD().sync();
      }
      Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(partial);
    }
  }

  private static Platform platform() throws IOException {
    String system = System.getProperty("os.name") + " " + System.getProperty("os.arch");
    return switch (system) {
      case "Linux amd64" ->
          new Platform(
              "linux-x86_64",
              List.of("libgcc_s.so.1", "libquadmath.so.0", "libgfortran.so.5", "libopenblas.so.0"));
      case "Linux aarch64" ->
          new Platform(
              "linux-arm64", List.of("libgcc_s.so.1", "libgfortran.so.5", "libopenblas.so.0"));
      case "Mac OS X aarch64" -> new Platform("macosx-arm64", List.of("libopenblas.0.dylib"));
      default -> throw new IOException("no OpenBLAS is bundled for " + system);
    };
  }
}
