/** NumPy's .npy header and its names for types. */
package dev.memdet.formats.internal.numpy;
