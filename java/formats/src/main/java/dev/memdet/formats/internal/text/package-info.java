/** Delimited text, Matrix Market and Octave's text, each converted once into scratch. */
package dev.memdet.formats.internal.text;
