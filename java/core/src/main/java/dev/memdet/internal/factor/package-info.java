/**
 * What every factorization shares. Each is a list of {@link dev.memdet.internal.factor.Steps},
 * watched by a {@link dev.memdet.internal.factor.Guard}, and ends in a {@link
 * dev.memdet.internal.factor.Verdict}.
 */
package dev.memdet.internal.factor;
