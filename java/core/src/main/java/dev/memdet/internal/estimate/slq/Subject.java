package dev.memdet.internal.estimate.slq;

import dev.memdet.LinearOperator;
import dev.memdet.MatrixSource;
import dev.memdet.Precision;
import dev.memdet.Warning;
import dev.memdet.internal.host.Failures;
import java.util.List;

/** What SLQ is asked about: a matrix whose entries can be read, or an operator. */
public sealed interface Subject {
  record Dense(MatrixSource matrix) implements Subject {}

  record Operator(LinearOperator operator, double roundoff, List<Warning> warnings)
      implements Subject {}

  static Subject of(MatrixSource matrix) {
    return matrix
        .sparseOperator()
        .<Subject>map(sparse -> new Operator(sparse, matrix.roundoff(), matrix.warnings()))
        .orElseGet(() -> new Dense(matrix));
  }

  static Subject of(LinearOperator operator) {
    if (operator.order() < 0) {
      throw Failures.input("An operator cannot have order %d.", operator.order());
    }
    return new Operator(operator, Precision.FLOAT64.roundoff(), List.of());
  }

  default int order() {
    return switch (this) {
      case Dense dense -> dense.matrix().order();
      case Operator given -> given.operator().order();
    };
  }
}
