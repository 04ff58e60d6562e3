/**
 * Kernel matrices that are computed as they are read. A {@link
 * dev.memdet.internal.kernel.StationaryKernel} applies a {@link
 * dev.memdet.internal.kernel.Correlation} to the distances between {@link
 * dev.memdet.internal.kernel.Points}. Their loops run over arrays from index 0, and do one small
 * thing each, because only such loops does the JIT compiler vectorize.
 */
package dev.memdet.internal.kernel;
