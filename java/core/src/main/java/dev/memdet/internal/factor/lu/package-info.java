/**
 * LU with partial pivoting, one slab of whole columns at a time, and solves with its factor. Start
 * at {@link dev.memdet.internal.factor.lu.LeftLookingLu}.
 */
package dev.memdet.internal.factor.lu;
