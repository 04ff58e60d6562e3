/**
 * Pseudo-determinants of positive semidefinite matrices, by Cholesky with pivots from any row.
 * Start at {@link dev.memdet.internal.pseudo.PseudoDeterminant}.
 */
package dev.memdet.internal.pseudo;
