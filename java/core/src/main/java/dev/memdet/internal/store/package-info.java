/**
 * Files and memory that hold finished tiles. {@link dev.memdet.internal.store.TileIo} reads ahead
 * of the arithmetic, and writes behind it.
 */
package dev.memdet.internal.store;
