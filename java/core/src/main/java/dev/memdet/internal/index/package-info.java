/**
 * Ranges and partitions of indices, and the choice of the strongest few. Nothing here touches an
 * entry.
 */
package dev.memdet.internal.index;
