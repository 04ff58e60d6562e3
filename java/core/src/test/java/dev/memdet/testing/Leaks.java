package dev.memdet.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** What this process holds, as Linux reports it. Elsewhere, tests that ask are skipped. */
public final class Leaks {
  private static final Path SELF = Path.of("/proc/self");

  private Leaks() {}

  public static List<String> descriptors() throws IOException {
    return descriptors("self");
  }

  public static List<String> descriptors(String process) throws IOException {
    assumeTrue(Files.exists(SELF));
    try (Stream<Path> links = Files.list(Path.of("/proc", process, "fd"))) {
      return links.map(Leaks::target).toList();
    }
  }

  /** The open files and the mappings under a directory. */
  public static List<String> mentioning(Path directory) throws IOException {
    return Stream.concat(descriptors().stream(), Files.readAllLines(SELF.resolve("maps")).stream())
        .filter(line -> line.contains(directory.toString()))
        .toList();
  }

  /** The library's threads that are still there after a moment to end. */
  public static List<Thread> threads() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().startsWith("memdet-") && !ends(thread))
        .toList();
  }

  /** Resident memory, not counting the Java heap. */
  public static long residentBytes() throws IOException {
    System.gc();
    String line =
        Files.readAllLines(SELF.resolve("status")).stream()
            .filter(each -> each.startsWith("RssAnon:"))
            .findFirst()
            .orElseThrow();
    return 1024 * Long.parseLong(line.replaceAll("\\D", "")) - Runtime.getRuntime().totalMemory();
  }

  private static boolean ends(Thread thread) {
    try {
      return thread.join(Duration.ofSeconds(5));
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }

  private static String target(Path link) {
    try {
      return Files.readSymbolicLink(link).toString();
    } catch (IOException e) {
      return "closed since it was listed";
    }
  }
}
