package dev.memdet;

/**
 * A rectangle of a matrix. Indices start at 0.
 *
 * @param row its first row
 * @param column its first column
 * @param rows its height
 * @param columns its width
 */
public record Region(int row, int column, int rows, int columns) {}
