package dev.memdet.formats;

import dev.memdet.MatrixSource;

/** A matrix in an open file, which is never written to. Several runs may share it. */
public interface MatrixFile extends MatrixSource, AutoCloseable {
  /** Closes the file. */
  @Override
  void close();
}
