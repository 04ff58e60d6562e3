package dev.memdet.internal.host;

import dev.memdet.ProgressListener;
import dev.memdet.Traffic;
import java.io.Serializable;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;

/**
 * Counts a run's work, reports its progress and notices its cancellation. It belongs to the thread
 * that called Memdet, except that any thread may count bytes of input.
 */
public final class Meter {
  private final ProgressListener listener;
  private final BooleanSupplier cancelled;
  private final AtomicLong bytesRead = new AtomicLong();
  private long bytesWritten;
  private long bytesUploaded;
  private long peak;
  private long peakOnDevice;
  private long blockReads;
  private long blockWrites;
  private long readNanos;
  private long writeNanos;
  private double flops;
  private double flopsBefore;
  private double flopsResumed;
  private double flopsExpected = Double.POSITIVE_INFINITY;
  private int thousandths;

  public Meter(ProgressListener listener, BooleanSupplier cancelled) {
    this.listener = listener;
    this.cancelled = cancelled;
  }

  /** A meter for work that no one follows. */
  public static Meter unobserved() {
    return new Meter(_ -> {}, () -> false);
  }

  /** Starts progress from zero, for an attempt of so many operations. */
  public void begin(double expected) {
    checkCancelled();
    flopsBefore = flops;
    flopsResumed = 0;
    flopsExpected = expected;
    thousandths = 0;
    listener.onProgress(0);
  }

  public void finish() {
    listener.onProgress(1);
  }

  public void computed(double operations) {
    checkCancelled();
    flops += Math.rint(operations);
    int reached = (int) Math.min(999, 1000 * (flops - flopsBefore) / flopsExpected);
    if (reached > thousandths) {
      thousandths = reached;
      listener.onProgress(reached / 1000.0);
    }
  }

  /** Counts towards progress, but not towards the work done, what an earlier run did. */
  public void skipped(double operations) {
    flopsBefore -= operations;
    computed(0);
  }

  /** Counts steps that an earlier run left in a checkpoint. */
  public void resumed(double operations) {
    flopsResumed += operations;
  }

  public double resumedFraction() {
    return flopsResumed == 0 ? 0 : Math.min(1, Math.rint(1e6 * flopsResumed / flopsExpected) / 1e6);
  }

  /** What one meter has counted, for another process to add up. */
  public record Totals(
      double flops,
      long blockReads,
      long blockWrites,
      long bytesRead,
      long bytesWritten,
      long readNanos,
      long writeNanos,
      long peak)
      implements Serializable {}

  public Totals totals() {
    return new Totals(
        flops, blockReads, blockWrites, bytesRead.get(), bytesWritten, readNanos, writeNanos, peak);
  }

  /** Counts, but not towards progress, the work of one of so many workers that ran side by side. */
  public void add(Totals other, int workers) {
    flops += other.flops();
    flopsBefore += other.flops();
    blockReads += other.blockReads();
    blockWrites += other.blockWrites();
    bytesRead.addAndGet(other.bytesRead());
    bytesWritten += other.bytesWritten();
    readNanos += other.readNanos() / workers;
    writeNanos += other.writeNanos() / workers;
    held(other.peak());
  }

  public void checkCancelled() {
    if (cancelled.getAsBoolean() || Thread.currentThread().isInterrupted()) {
      throw Failures.cancelled();
    }
  }

  /** The same task, but its runs on the calling thread first look for a cancellation. */
  public Team.Task cancellable(Team.Task task) {
    return (index, member) -> {
      if (member == 0) {
        checkCancelled();
      }
      task.run(index, member);
    };
  }

  public void inputRead(long bytes) {
    bytesRead.addAndGet(bytes);
  }

  /** Counts a block that the arithmetic has waited for since {@code start}, in nanoseconds. */
  public void blockRead(long bytes, long start) {
    blockReads++;
    bytesRead.addAndGet(bytes);
    readNanos += System.nanoTime() - start;
  }

  public void blockWritten(long bytes, long start) {
    blockWrites++;
    bytesWritten += bytes;
    waitedToWrite(start);
  }

  public void waitedToWrite(long start) {
    writeNanos += System.nanoTime() - start;
  }

  public void uploaded(long bytes) {
    bytesUploaded += bytes;
  }

  public void held(long bytes) {
    peak = Math.max(peak, bytes);
  }

  public long peak() {
    return peak;
  }

  public void heldOnDevice(long bytes) {
    peakOnDevice = Math.max(peakOnDevice, bytes);
  }

  public long bytesUploaded() {
    return bytesUploaded;
  }

  public long peakOnDevice() {
    return peakOnDevice;
  }

  public long flops() {
    return Math.round(flops);
  }

  public double readSeconds() {
    return readNanos / 1e9;
  }

  public double writeSeconds() {
    return writeNanos / 1e9;
  }

  public Traffic traffic() {
    return new Traffic(blockReads, blockWrites, bytesRead.get(), bytesWritten);
  }
}
