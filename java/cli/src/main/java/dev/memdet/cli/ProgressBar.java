package dev.memdet.cli;

import java.io.PrintWriter;
import java.util.OptionalDouble;
import java.util.function.LongSupplier;

/** One line of a terminal that shows the share done and the time left, and is wiped at the end. */
final class ProgressBar implements AutoCloseable {
  private static final int WIDTH = 30;
  private static final long PAUSE_NANOS = 200_000_000;
  private static final String WIPE = "\r\033[K";

  /** Below this share of the work the time is mostly that of loading, which says little. */
  private static final double EARLY = 0.02;

  /** The plan's pace counts as much as the pace measured over this share of the work. */
  private static final double PLAN_WEIGHT = 0.05;

  private final PrintWriter terminal;
  private final LongSupplier clock;
  private final OptionalDouble plannedSeconds;
  private long started;
  private long drawn;
  private boolean visible;

  ProgressBar(PrintWriter terminal, LongSupplier clock, OptionalDouble plannedSeconds) {
    this.terminal = terminal;
    this.clock = clock;
    this.plannedSeconds = plannedSeconds;
    started = clock.getAsLong();
    drawn = started;
  }

  void show(double fraction) {
    long now = clock.getAsLong();
    if (fraction == 0) {
      started = now;
    }
    if (fraction == 0 ? plannedSeconds.isPresent() : now - drawn >= PAUSE_NANOS) {
      int filled = (int) (fraction * WIDTH);
      String bar = "[" + "#".repeat(filled) + ".".repeat(WIDTH - filled) + "] ";
      String left = timeLeft(fraction, (now - started) / 1e9);
      terminal.print(WIPE + bar + (int) (100 * fraction) + "%" + left);
      terminal.flush();
      drawn = now;
      visible = true;
    }
  }

  /** Clears the line for other text. The next step draws it again. */
  void wipe() {
    if (visible) {
      terminal.print(WIPE);
      terminal.flush();
      visible = false;
    }
  }

  @Override
  public void close() {
    wipe();
  }

  private String timeLeft(double fraction, double elapsed) {
    if (plannedSeconds.isEmpty() && fraction < EARLY) {
      return "";
    }
    double weight = plannedSeconds.isPresent() ? PLAN_WEIGHT : 0;
    double whole = (elapsed + weight * plannedSeconds.orElse(0)) / (fraction + weight);
    return ", " + Sizes.duration(whole * (1 - fraction)) + " left";
  }
}
