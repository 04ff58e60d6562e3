/** Zarr stores of versions 2 and 3. */
package dev.memdet.formats.internal.zarr;
