package dev.memdet.internal.cluster;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * A task's place among those of its process. A plan that was made for a whole budget, as on one
 * machine, leaves room for fewer tasks than an executor has slots. The earliest steps then have the
 * right of way, since later ones may wait for them.
 */
final class MemoryPermit implements AutoCloseable {
  /** Earliest step first. It guards itself and every permit's flag. */
  private static final List<MemoryPermit> QUEUE = new ArrayList<>();

  private final Path attempt;
  private final int step;
  private final int atOnce;
  private boolean holdsMemory;

  private MemoryPermit(Path attempt, int step, int atOnce) {
    this.attempt = attempt;
    this.step = step;
    this.atOnce = atOnce;
  }

  static MemoryPermit join(Path attempt, int step, int atOnce) {
    MemoryPermit permit = new MemoryPermit(attempt, step, atOnce);
    synchronized (QUEUE) {
      QUEUE.add(permit);
      QUEUE.sort(Comparator.comparingInt(each -> each.step));
    }
    return permit;
  }

  /** Once this is false, the task must give its memory up. */
  boolean isDue() {
    synchronized (QUEUE) {
      return rivals().limit(atOnce).anyMatch(this::equals);
    }
  }

  boolean tryTake() {
    synchronized (QUEUE) {
      holdsMemory = isDue() && rivals().filter(permit -> permit.holdsMemory).count() < atOnce;
      return holdsMemory;
    }
  }

  void giveUp() {
    synchronized (QUEUE) {
      holdsMemory = false;
    }
  }

  @Override
  public void close() {
    synchronized (QUEUE) {
      QUEUE.remove(this);
    }
  }

  private Stream<MemoryPermit> rivals() {
    return QUEUE.stream().filter(permit -> permit.attempt.equals(attempt));
  }
}
