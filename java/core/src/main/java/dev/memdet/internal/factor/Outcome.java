package dev.memdet.internal.factor;

import dev.memdet.Factorization;
import dev.memdet.internal.tile.Magnitudes;

/**
 * What a factorization found.
 *
 * @param sensitivity the Frobenius norm of the inverse, once rows and columns are scaled to about
 *     1. Relative errors of u in the entries move ln |det| by about u times this.
 * @param slightlyIndefinite whether the diagonal is positive, and the negative pivots small beside
 *     it
 * @param rows the largest input entry of each row
 * @param columns that of each column
 */
public record Outcome(
    Factorization factorization,
    Pivots pivots,
    double sensitivity,
    boolean slightlyIndefinite,
    Magnitudes rows,
    Magnitudes columns) {}
