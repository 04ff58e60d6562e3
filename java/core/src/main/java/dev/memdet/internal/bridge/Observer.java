package dev.memdet.internal.bridge;

import dev.memdet.Options;
import dev.memdet.ProgressListener;
import dev.memdet.Warning;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Passes a run's progress and warnings to a caller in another language, and takes its cancellation.
 * The flag for that is kept on this side, because a run polls it too often to cross each time.
 */
public final class Observer implements ProgressListener {
  /** Receives each distinct warning once. */
  @FunctionalInterface
  public interface WarningHandler {
    void handle(Warning warning);
  }

  private final @Nullable DoubleConsumer progress;
  private final @Nullable WarningHandler warnings;
  private final Set<Warning> reported = ConcurrentHashMap.newKeySet();
  private volatile boolean cancelled;

  Observer(@Nullable DoubleConsumer progress, @Nullable WarningHandler warnings) {
    this.progress = progress;
    this.warnings = warnings;
  }

  /** The same options, with this as their listener and their test for cancellation. */
  public Options attachTo(Options options) {
    return options.withProgress(this).withCancellation(() -> cancelled);
  }

  /** Any thread may set this. A factor keeps its options, so clear it before the next solve. */
  public void setCancelled(boolean cancelled) {
    this.cancelled = cancelled;
  }

  /** Passes on those of a result's warnings that were not given before the work started. */
  public void report(List<Warning> all) {
    all.forEach(this::onWarning);
  }

  @Override
  public void onProgress(double fraction) {
    if (progress != null) {
      progress.accept(fraction);
    }
  }

  @Override
  public void onWarning(Warning warning) {
    if (warnings != null && reported.add(warning)) {
      warnings.handle(warning);
    }
  }
}
