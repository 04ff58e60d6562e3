package dev.memdet.internal.cluster;

import dev.memdet.MatrixSource;
import dev.memdet.Options;
import java.io.Serializable;

/** Opens the matrix, in whichever process needs it. */
public interface Opener extends Serializable {
  /** A matrix, and what must be done once it is no longer needed. */
  record Opened(MatrixSource matrix, Runnable release) implements AutoCloseable {
    @Override
    public void close() {
      release.run();
    }
  }

  /** The options give the budget and the scratch directory, for a reader that needs them. */
  Opened open(Options options);
}
