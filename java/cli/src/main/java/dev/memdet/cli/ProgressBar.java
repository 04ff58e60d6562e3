package dev.memdet.cli;

import dev.memdet.ProgressListener;
import java.io.PrintWriter;
import java.util.function.LongSupplier;

/** One line of a terminal that shows the share done and the time left, and is wiped at the end. */
final class ProgressBar implements ProgressListener, AutoCloseable {
  private static final int WIDTH = 30;
  private static final long PAUSE_NANOS = 200_000_000;
  private static final String WIPE = "\r\033[K";

  private final PrintWriter terminal;
  private final LongSupplier clock;
  private long started;
  private long drawn;
  private boolean visible;

  ProgressBar(PrintWriter terminal, LongSupplier clock) {
    this.terminal = terminal;
    this.clock = clock;
    started = clock.getAsLong();
    drawn = started;
  }

  @Override
  public void onProgress(double fraction) {
    long now = clock.getAsLong();
    if (fraction == 0) {
      started = now;
    } else if (now - drawn >= PAUSE_NANOS) {
      int filled = (int) (fraction * WIDTH);
      // At first the time is mostly that of loading, which says little of the rest.
      String left =
          fraction < 0.02
              ? ""
              : ", " + Sizes.duration((now - started) / 1e9 * (1 - fraction) / fraction) + " left";
      terminal.print(
          WIPE
              + "["
              + "#".repeat(filled)
              + ".".repeat(WIDTH - filled)
              + "] "
              + (int) (100 * fraction)
              + "%"
              + left);
      terminal.flush();
      drawn = now;
      visible = true;
    }
  }

  @Override
  public void close() {
    if (visible) {
      terminal.print(WIPE);
      terminal.flush();
    }
  }
}
