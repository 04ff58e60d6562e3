package dev.memdet.internal.input;

import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Threads;
import dev.memdet.internal.tile.Range;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads a rectangle of an operand in cache-sized chunks, on several threads if that pays. */
public final class Sweep implements AutoCloseable {
  /** Long lines make few system calls, and 32 of them make a transposition efficient. */
  private static final int LONGEST = 4000;

  private static final int FEWEST_LINES = 32;
  private static final int CHUNK = 64_000;

  /** Each thread has about 2 MB of buffers, and more threads than this only wait for memory. */
  private static final int MOST_THREADS = 8;

  /** Which positions of a line count. The others read as zero, whatever is stored. */
  public enum Part {
    WHOLE,
    FROM_DIAGONAL,
    UP_TO_DIAGONAL;

    Range of(Range lines, Range positions) {
      return switch (this) {
        case WHOLE -> positions;
        case FROM_DIAGONAL -> positions.intersection(new Range(lines.start(), positions.end()));
        case UP_TO_DIAGONAL -> positions.intersection(Range.upTo(lines.end()));
      };
    }
  }

  /** Receives chunks, each as its lines one after another. One thread uses each visitor. */
  public interface Visitor {
    void visit(Range lines, Range positions, double[] values);
  }

  private final Operand operand;
  private final Meter meter;
  private final double[][] buffers;
  private @Nullable ExecutorService helpers;

  public Sweep(Operand operand, int threads, Meter meter) {
    this.operand = operand;
    this.meter = meter;
    buffers = new double[operand.source().isThreadSafe() ? Math.min(threads, MOST_THREADS) : 1][0];
  }

  /** Visits every chunk, and returns the visitors. */
  public <V extends Visitor> List<V> over(
      Range lines, Range positions, Part part, Supplier<V> visitors) {
    if (lines.isEmpty() || positions.isEmpty()) {
      return List.of();
    }
    int length = Math.ceilDiv(positions.size(), Math.ceilDiv(positions.size(), LONGEST));
    int height =
        Math.min(
            lines.size(),
            FEWEST_LINES * (part == Part.WHOLE ? Math.max(1, CHUNK / length / FEWEST_LINES) : 1));
    Pass pass = new Pass(lines, positions, part, height, length);
    int threads =
        Math.clamp((long) lines.size() * positions.size() / (4 * CHUNK), 1, buffers.length);

    List<V> all = new ArrayList<>();
    List<CompletableFuture<Void>> others = new ArrayList<>();
    for (int t = 0; t < threads; t++) {
      all.add(visitors.get());
      if (buffers[t].length < height * length) {
        buffers[t] = new double[height * length];
      }
    }
    try {
      for (int t = 1; t < threads; t++) {
        int thread = t;
        others.add(CompletableFuture.runAsync(() -> pass.work(thread, all.get(thread)), helpers()));
      }
      pass.work(0, all.getFirst());
    } finally {
      others.forEach(other -> other.exceptionally(_ -> null).join());
    }
    others.forEach(Threads::await);
    return all;
  }

  private ExecutorService helpers() {
    if (helpers == null) {
      helpers = Threads.pool("input", buffers.length - 1);
    }
    return helpers;
  }

  @Override
  public void close() {
    if (helpers != null) {
      Threads.finish(helpers);
    }
  }

  private final class Pass {
    private final AtomicInteger next = new AtomicInteger();
    private final AtomicBoolean failed = new AtomicBoolean();
    private final Range lines;
    private final Range positions;
    private final Part part;
    private final int height;
    private final int length;

    Pass(Range lines, Range positions, Part part, int height, int length) {
      this.lines = lines;
      this.positions = positions;
      this.part = part;
      this.height = height;
      this.length = length;
    }

    void work(int thread, Visitor visitor) {
      try {
        int groups = Math.ceilDiv(lines.size(), height);
        for (int g = next.getAndIncrement();
            g < groups && !failed.get();
            g = next.getAndIncrement()) {
          if (thread == 0) {
            meter.checkCancelled();
          }
          int first = lines.start() + g * height;
          Range some = new Range(first, first + Math.min(height, lines.end() - first));
          Range wanted = part.of(some, positions);
          for (int at = wanted.start(); at < wanted.end(); at += length) {
            Range piece = new Range(at, at + Math.min(length, wanted.end() - at));
            operand.read(some, piece, buffers[thread]);
            clearExcluded(some, piece, buffers[thread]);
            visitor.visit(some, piece, buffers[thread]);
          }
        }
      } catch (RuntimeException | Error e) {
        failed.set(true);
        throw e;
      }
    }

    private void clearExcluded(Range some, Range piece, double[] values) {
      for (int line = some.start(); line < some.end() && part != Part.WHOLE; line++) {
        int first = (line - some.start()) * piece.size();
        if (part == Part.FROM_DIAGONAL) {
          Arrays.fill(values, first, first + Math.clamp(line - piece.start(), 0, piece.size()), 0);
        } else {
          int kept = Math.clamp(line + 1 - piece.start(), 0, piece.size());
          Arrays.fill(values, first + kept, first + piece.size(), 0);
        }
      }
    }
  }
}
