package dev.memdet.internal.input;

import dev.memdet.MemdetException;
import dev.memdet.Remedy;
import dev.memdet.internal.host.Failures;
import java.io.Serializable;

/** An entry below the diagonal that differs from its mirror image by more than rounding. */
public record Asymmetry(int row, int column, double difference) implements Serializable {
  /** The error, for work that needs symmetry. The remedy is a sentence that ends the message. */
  public MemdetException failure(String remedy) {
    return Failures.input(
            "The matrix is not symmetric: the entries at row %1$d, column %2$d and at row %2$d,"
                + " column %1$d (counting from 0) differ by %3$.3g. %4$s",
            row, column, difference, remedy)
        .at(row, column);
  }

  /** Fails, for work that only a symmetric matrix will do for. */
  @SuppressWarnings("DoNotCallSuggester") // Failing is its purpose.
  public void refuse() {
    throw failure(
        "This method needs a symmetric matrix. Name the half to trust (" + Remedy.TRIANGLE + ").");
  }

  /** The same pair, as it was before the matrix was scaled. */
  public Asymmetry unscaled(Scaling scaling) {
    return new Asymmetry(
        row, column, Math.scalb(difference, scaling.row(row) + scaling.column(column)));
  }
}
