package dev.memdet.formats.internal.container;

import dev.memdet.formats.internal.array.InputFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The files under a directory. */
public record DirectoryStore(Path root) implements KeyStore {
  @Override
  public String name() {
    return root.toString();
  }

  @Override
  public long size(String key) throws IOException {
    try {
      return Files.size(root.resolve(key));
    } catch (NoSuchFileException e) {
      // A missing chunk is a valid one, but not once the whole store has gone.
      if (!Files.isDirectory(root)) {
        throw new IOException("the directory has been removed", e);
      }
      return -1;
    }
  }

  @Override
  public byte[] read(String key, long offset, int length) throws IOException {
    try (InputFile file = InputFile.open(root.resolve(key))) {
      return file.read(offset, length);
    }
  }

  @Override
  public List<String> folders(String prefix) throws IOException {
    try (Stream<Path> children = Files.list(root.resolve(prefix))) {
      return children
          .filter(Files::isDirectory)
          .map(child -> child.getFileName().toString())
          .toList();
    }
  }

  @Override
  public void close() {}
}
