package dev.memdet;

/** What may be assumed of a matrix, which decides its factorization. */
public enum Structure {
  /** Find out: Cholesky if it is positive definite, LDL if it is symmetric, and otherwise LU. */
  AUTO,
  /** Nothing: use LU. */
  GENERAL,
  /** It is symmetric: use LDL, and go over to LU if that would be unstable. */
  SYMMETRIC,
  /** It is symmetric and positive definite: use Cholesky, and fail if it is not. */
  POSITIVE_DEFINITE
}
