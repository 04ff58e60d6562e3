/**
 * Recognizes a file by its contents, and hands it to its reader. Start at {@link
 * dev.memdet.formats.internal.Formats}.
 */
package dev.memdet.formats.internal;
