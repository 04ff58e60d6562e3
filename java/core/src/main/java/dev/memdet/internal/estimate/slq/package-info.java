/**
 * Stochastic Lanczos quadrature. {@link dev.memdet.internal.estimate.slq.SlqRun} takes a fixed
 * number of steps, and {@link dev.memdet.internal.estimate.slq.Ladder} reaches a stated error.
 */
package dev.memdet.internal.estimate.slq;
