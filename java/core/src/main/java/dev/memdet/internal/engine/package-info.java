/**
 * The arithmetic on tiles that the factorizations are written in, on one thread or on a team.
 * {@link dev.memdet.internal.engine.Engine} lists it.
 */
package dev.memdet.internal.engine;
