package dev.memdet.internal.plan;

import dev.memdet.Traffic;

/** Adds up a schedule's traffic, in blocks and entries. */
final class TrafficCount {
  private long inputEntries;
  private long blockReads;
  private long entriesRead;
  private long blockWrites;
  private long entriesWritten;

  void input(long blocks, long entries) {
    blockReads += blocks;
    inputEntries += entries;
  }

  void read(long blocks, long entries) {
    blockReads += blocks;
    entriesRead += entries;
  }

  void write(long blocks, long entries) {
    blockWrites += blocks;
    entriesWritten += entries;
  }

  long blockWrites() {
    return blockWrites;
  }

  Traffic traffic(int inputBytes, int scratchBytes) {
    return new Traffic(
        blockReads,
        blockWrites,
        inputEntries * inputBytes + entriesRead * scratchBytes,
        entriesWritten * scratchBytes);
  }

  long entriesRead() {
    return entriesRead;
  }

  long blockReads() {
    return blockReads;
  }
}
