/**
 * Rectangles of entries in native memory, and the workspace that holds them to a budget. A {@link
 * dev.memdet.internal.tile.Tile} is column-major, and a view of one copies nothing.
 */
package dev.memdet.internal.tile;
