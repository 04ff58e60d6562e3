/** MATLAB's files of versions 5 to 7. */
package dev.memdet.formats.internal.matlab;
