/**
 * What a kept factor gives: solves, the inverse, likelihoods, and a check against the input. Start
 * at {@link dev.memdet.internal.solve.StoredFactor}.
 */
package dev.memdet.internal.solve;
