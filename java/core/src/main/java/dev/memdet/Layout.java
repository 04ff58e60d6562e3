package dev.memdet;

/** The order of a rectangle's entries in one-dimensional memory. */
public enum Layout {
  /** Row after row, as in C and NumPy's default. */
  ROW_MAJOR,
  /** Column after column, as in Fortran and LAPACK. */
  COLUMN_MAJOR
}
