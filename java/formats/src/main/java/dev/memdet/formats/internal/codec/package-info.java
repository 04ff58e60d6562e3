/** Decompression, shuffles and checksums, for chunks and for whole files. */
package dev.memdet.formats.internal.codec;
