/** Stored arrays of any shape and format, and the views that make a matrix of one. */
package dev.memdet.formats.internal.array;
