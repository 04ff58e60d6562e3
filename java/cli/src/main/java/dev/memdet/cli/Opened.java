package dev.memdet.cli;

import dev.memdet.MatrixSource;

/** A matrix, and what must be done once it is no longer needed. */
public record Opened(MatrixSource matrix, Runnable release) implements AutoCloseable {
  @Override
  public void close() {
    release.run();
  }
}
