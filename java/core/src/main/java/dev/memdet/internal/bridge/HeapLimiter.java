package dev.memdet.internal.bridge;

import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;

/**
 * Keeps the heap close to what is live, in a JVM that is Memdet's own. The serial collector would
 * let promoted garbage, such as decoded chunks, pile up to a quarter of the machine's memory.
 */
final class HeapLimiter {
  private static final long SLACK_BYTES = 36 << 20;

  private HeapLimiter() {}

  /** Starts a daemon thread, which looks at the heap after each collection. */
  static void start() {
    Thread watcher = new Thread(HeapLimiter::watch, "heap-limiter");
    watcher.setDaemon(true);
    watcher.start();
  }

  private static void watch() {
    ReferenceQueue<Object> collected = new ReferenceQueue<>();
    long live = 0;
    try {
      while (true) {
        WeakReference<Object> sentinel = new WeakReference<>(new Object(), collected);
        try {
          // The timeout covers a sentinel that was promoted before it could be cleared.
          collected.remove(used() > SLACK_BYTES ? 5 : 50);
        } finally {
          Reference.reachabilityFence(sentinel);
        }
        if (used() > live + Math.max(SLACK_BYTES, live / 2)) {
          System.gc();
          live = used();
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private static long used() {
    return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
  }
}
