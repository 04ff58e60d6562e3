package dev.memdet.internal.plan;

/**
 * The room for blocks on their way from and to the store.
 *
 * @param block the entries in the largest block
 * @param reads how many may be in use or read ahead
 * @param writes how many may be waiting to be written
 */
public record Buffers(long block, int reads, int writes) {
  static final Buffers NONE = new Buffers(0, 0, 0);

  long entries() {
    return block * (reads + writes);
  }
}
