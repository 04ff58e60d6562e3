/**
 * Cholesky and LDL, one square tile at a time, and solves with their factor. Start at {@link
 * dev.memdet.internal.factor.ldl.LeftLookingLdl}.
 */
package dev.memdet.internal.factor.ldl;
