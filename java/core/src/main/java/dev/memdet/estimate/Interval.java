package dev.memdet.estimate;

/**
 * An interval for ln |det|.
 *
 * @param low its lower end
 * @param high its upper end
 */
public record Interval(double low, double high) {}
