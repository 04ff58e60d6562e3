package dev.memdet.cli;

import dev.memdet.MatrixSource;
import java.util.List;

/** A matrix, what its reader took the file to mean, and what must be done once it is not needed. */
public record Opened(MatrixSource matrix, List<String> notes, Runnable release)
    implements AutoCloseable {
  @Override
  public void close() {
    release.run();
  }
}
