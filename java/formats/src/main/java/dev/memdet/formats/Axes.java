package dev.memdet.formats;

/** The meaning of the four axes of a kernel with n points and d outputs. */
public enum Axes {
  /** The shape (n, n, d, d): a block of order d for each pair of points. */
  NNDD,
  /** The shape (n, d, n, d): a point and an output for the row, and then for the column. */
  NDND
}
