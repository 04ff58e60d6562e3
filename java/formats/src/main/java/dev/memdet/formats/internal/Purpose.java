package dev.memdet.formats.internal;

import dev.memdet.formats.internal.array.Shape;

/** What a file is opened for, which settles some of what it leaves open. */
public enum Purpose {
  /** A square matrix. */
  MATRIX,
  /** Points, right-hand sides or a Jacobian. */
  TABLE;

  public boolean suits(Shape shape) {
    return this == MATRIX
        ? shape.isSquare()
            || (shape.axes() == 4
                && shape.length(0) == shape.length(2)
                && shape.length(1) == shape.length(3))
        : shape.axes() >= 1 && shape.axes() <= 3;
  }
}
