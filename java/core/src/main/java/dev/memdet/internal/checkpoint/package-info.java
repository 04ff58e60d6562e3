/**
 * Where a factor is kept: in a checkpoint directory that outlives the process, or in a temporary
 * store. docs/checkpoints.md has the format.
 */
package dev.memdet.internal.checkpoint;
