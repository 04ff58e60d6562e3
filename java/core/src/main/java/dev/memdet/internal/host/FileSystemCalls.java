package dev.memdet.internal.host;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;

/** What a POSIX file system offers, and nothing in its place on Windows. */
public final class FileSystemCalls {
  private FileSystemCalls() {}

  /**
   * Attributes that give a new file permissions such as "rw-------". On Windows it inherits its
   * own.
   */
  public static FileAttribute<?>[] permissions(Path file, String mode) {
    return isPosix(file)
        ? new FileAttribute<?>[] {
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(mode))
        }
        : new FileAttribute<?>[0];
  }

  /** Returns once a directory's names would survive a power cut. NTFS journals them by itself. */
  public static void forceNames(Path directory) throws IOException {
    if (!isPosix(directory)) {
      return;
    }
    // An interrupt would close the channel, and a cancelled run must keep its steps too.
    boolean interrupted = Thread.interrupted();
    try (FileChannel names = FileChannel.open(directory)) {
      names.force(true);
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private static boolean isPosix(Path path) {
    return path.getFileSystem().supportedFileAttributeViews().contains("posix");
  }
}
