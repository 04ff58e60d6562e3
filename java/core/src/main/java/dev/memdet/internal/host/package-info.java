/**
 * The process's own resources: native memory, threads, the clock and the operating system. {@link
 * dev.memdet.internal.host.Team} shares out a run's work, and {@link
 * dev.memdet.internal.host.Meter} counts it.
 */
package dev.memdet.internal.host;
