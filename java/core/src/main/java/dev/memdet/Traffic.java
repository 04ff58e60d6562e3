package dev.memdet;

/**
 * What moves between memory on one side and the input and scratch on the other.
 *
 * @param blockReads the number of tiles, slabs and panels loaded
 * @param blockWrites the number stored
 * @param bytesRead the bytes loaded, with input counted in its stored type
 * @param bytesWritten the bytes stored
 */
public record Traffic(long blockReads, long blockWrites, long bytesRead, long bytesWritten) {}
