package dev.memdet.internal.host;

import com.sun.management.OperatingSystemMXBean;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalLong;

/**
 * The memory that this process could take without being killed. The JDK's own figure for free
 * memory leaves out the page cache, which on a machine that reads large files is most of it.
 */
public final class AvailableMemory {
  private static final long FRESH_NANOS = 1_000_000_000;

  private record Reading(long bytes, long at) {}

  private static volatile Reading last = new Reading(0, System.nanoTime() - 2 * FRESH_NANOS);

  private AvailableMemory() {}

  /** A reading at most a second old, since taking one costs more than a small determinant. */
  public static long bytes() {
    Reading reading = last;
    if (System.nanoTime() - reading.at() > FRESH_NANOS) {
      reading = new Reading(under(Path.of("/")), System.nanoTime());
      last = reading;
    }
    return reading.bytes();
  }

  /** Takes a reading from the proc and cgroup file systems under {@code root}. */
  static long under(Path root) {
    OptionalLong kibibytes = field(root.resolve("proc/meminfo"), "MemAvailable:");
    if (kibibytes.isEmpty()) {
      return ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize();
    }
    long available = kibibytes.getAsLong() * 1024;
    Path groups = root.resolve("sys/fs/cgroup");
    for (String line : lines(root.resolve("proc/self/cgroup"))) {
      String[] parts = line.split(":", 3);
      if (parts.length == 3 && parts[1].isEmpty()) {
        available = Math.min(available, room(groups, parts[2], "memory.max", "anon "));
        // Past this one, the process is not killed, but is slowed almost to a halt.
        available = Math.min(available, room(groups, parts[2], "memory.high", "anon "));
      } else if (parts.length == 3 && parts[1].contains("memory")) {
        Path version1 = groups.resolve("memory");
        available =
            Math.min(available, room(version1, parts[2], "memory.limit_in_bytes", "total_rss "));
      }
    }
    return available;
  }

  /** The least room left in a control group or in any group above it. */
  private static long room(Path mount, String group, String limitFile, String usageField) {
    long least = Long.MAX_VALUE;
    Path at = Path.of(mount.toString(), group);
    for (; at != null && at.startsWith(mount); at = at.getParent()) {
      OptionalLong limit = field(at.resolve(limitFile), "");
      if (limit.isPresent()) {
        long used = field(at.resolve("memory.stat"), usageField).orElse(0);
        least = Math.min(least, Math.max(0, limit.getAsLong() - used));
      }
    }
    return least;
  }

  private static OptionalLong field(Path file, String prefix) {
    for (String line : lines(file)) {
      if (line.startsWith(prefix)) {
        String value = line.substring(prefix.length()).replace("kB", "").strip();
        if (!value.isEmpty() && Character.isDigit(value.charAt(0))) {
          return OptionalLong.of(Long.parseLong(value));
        }
      }
    }
    return OptionalLong.empty();
  }

  /** A stream, because an interrupt would make a channel look like a missing file. */
  private static List<String> lines(Path file) {
    try (InputStream in = new FileInputStream(file.toFile())) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8).lines().toList();
    } catch (IOException e) {
      return List.of();
    }
  }
}
