package dev.memdet.internal.checkpoint;

import dev.memdet.Remedy;
import dev.memdet.internal.host.Failures;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/** Keeps a directory to one writer, or to readers, across processes and within this one. */
final class DirectoryLock {
  /** Closing any channel to a file drops the process's lock on it, so each is opened only once. */
  private static final Map<Path, DirectoryLock> HELD = new HashMap<>();

  private final Path path;
  private final FileChannel channel;
  private final boolean shared;
  private int users = 1;

  private DirectoryLock(Path path, FileChannel channel, boolean shared) {
    this.path = path;
    this.channel = channel;
    this.shared = shared;
  }

  static DirectoryLock acquire(Path directory, String name, boolean shared) throws IOException {
    Path path = directory.toRealPath().resolve(name);
    synchronized (HELD) {
      DirectoryLock held = HELD.get(path);
      if (held != null && held.shared && shared) {
        held.users++;
        return held;
      }
      if (held == null) {
        FileChannel channel =
            shared && Files.exists(path)
                ? FileChannel.open(path)
                : FileChannel.open(
                    path,
                    StandardOpenOption.CREATE,
                    StandardOpenOption.READ,
                    StandardOpenOption.WRITE);
        try {
          if (channel.tryLock(0, Long.MAX_VALUE, shared) != null) {
            HELD.put(path, new DirectoryLock(path, channel, shared));
            return Objects.requireNonNull(HELD.get(path));
          }
        } finally {
          if (!HELD.containsKey(path)) {
            channel.close();
          }
        }
      }
    }
    throw Failures.input(
        "%s is in use by another run. Wait for that to end, or name another directory (%s).",
        directory, Remedy.CHECKPOINT);
  }

  void release() throws IOException {
    synchronized (HELD) {
      if (--users == 0) {
        HELD.remove(path);
        channel.close();
      }
    }
  }
}
