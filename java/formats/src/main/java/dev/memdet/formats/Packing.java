package dev.memdet.formats;

/** How a list of numbers stands for a symmetric matrix. */
public enum Packing {
  /** It does not: the numbers are the whole matrix. */
  NONE,
  /** The lower triangle row after row, as GCTA writes it. That is the upper one by columns. */
  LOWER,
  /** The upper triangle row after row. That is the lower one by columns. */
  UPPER
}
