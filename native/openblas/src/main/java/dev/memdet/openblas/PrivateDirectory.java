package dev.memdet.openblas;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;

/** A directory in a possibly shared cache, into which no other user can put code. */
final class PrivateDirectory {
  private static final int WRITABLE_BY_OTHERS = 0b000_010_010;
  private static final int STICKY = 0b1_000_000_000;

  private PrivateDirectory() {}

  /** Returns this user's directory {@code name} in {@code cache}, and creates it if need be. */
  static Path in(Path cache, String name) throws IOException {
    if (!cache.getFileSystem().supportedFileAttributeViews().contains("unix")) {
      // On Windows, a user's profile and temporary directory are private already.
      return Files.createDirectories(cache.resolve(name));
    }
    var ownerOnly =
        PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------"));
    Path parent = Files.createDirectories(cache, ownerOnly).toRealPath();
    int user = currentUser();
    for (Path above = parent; above != null; above = above.getParent()) {
      int owner = attribute(above, "unix:uid");
      int mode = attribute(above, "unix:mode");
      boolean othersCanRename = (mode & WRITABLE_BY_OTHERS) != 0 && (mode & STICKY) == 0;
      if ((owner != user && owner != 0) || othersCanRename) {
        throw new IOException("other users can replace what is in " + above);
      }
    }

    Path directory = parent.resolve(name + "-" + user);
    try {
      return Files.createDirectory(directory, ownerOnly);
    } catch (FileAlreadyExistsException e) {
      if (!Files.isDirectory(directory, LinkOption.NOFOLLOW_LINKS)
          || attribute(directory, "unix:uid") != user
          || (attribute(directory, "unix:mode") & WRITABLE_BY_OTHERS) != 0) {
        throw new IOException(directory + " is not private to this user", e);
      }
      return directory;
    }
  }

  /** A user in a container may have no name, so ask the file system for the number. */
  private static int currentUser() throws IOException {
    Path self = Path.of("/proc/self/status");
    if (Files.exists(self)) {
      return attribute(self, "unix:uid");
    }
    Path probe = Files.createTempFile("memdet", null);
    try {
      return attribute(probe, "unix:uid");
    } finally {
      Files.delete(probe);
    }
  }

  private static int attribute(Path path, String name) throws IOException {
    return (Integer) Files.getAttribute(path, name, LinkOption.NOFOLLOW_LINKS);
  }
}
