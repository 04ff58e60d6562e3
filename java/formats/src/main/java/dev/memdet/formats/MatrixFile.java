package dev.memdet.formats;

import dev.memdet.MatrixSource;
import java.util.List;

/** A matrix in an open file, which is never written to. Several runs may share it. */
public interface MatrixFile extends MatrixSource, AutoCloseable {
  /** Closes the file. */
  @Override
  void close();

  /** {@return what the reader took the file to mean where it does not say, such as a header} */
  default List<String> notes() {
    return List.of();
  }
}
