package dev.memdet.spark;

import dev.memdet.MatrixSource;
import java.io.IOException;
import java.io.Serializable;

/**
 * Opens or builds a matrix. It is sent to the executors, and is called on the driver and by every
 * task. Each call must give the same entries.
 */
@FunctionalInterface
public interface MatrixOpener extends Serializable {
  /**
   * {@return the matrix} It is closed after use, if it is {@link AutoCloseable}.
   *
   * @throws IOException if it cannot be opened
   */
  MatrixSource open() throws IOException;
}
