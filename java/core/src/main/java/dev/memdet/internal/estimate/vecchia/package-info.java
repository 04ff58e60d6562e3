/**
 * Vecchia's approximation, which conditions each point on a few of its predecessors. It serves as
 * an estimate, and as a preconditioner.
 */
package dev.memdet.internal.estimate.vecchia;
