/**
 * Runs a factorization's steps as tasks that share a checkpoint directory. It knows no particular
 * cluster: Spark supplies the {@link dev.memdet.internal.cluster.WorkerPool}.
 */
package dev.memdet.internal.cluster;
