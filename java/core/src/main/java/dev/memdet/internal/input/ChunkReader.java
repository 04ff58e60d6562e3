package dev.memdet.internal.input;

import dev.memdet.Layout;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.tile.Tile;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;

/** Reads a rectangle of an operand in cache-sized chunks, on several threads if that pays. */
public final class ChunkReader {
  /** The most entries in a chunk. Its lines are as long as they may be, for few system calls. */
  private static final int LARGEST = 128_000;

  private static final int FEWEST_LINES = 16;
  private static final int FEWEST_TRANSPOSED = 32;
  private static final int CHUNK = 64_000;
  private static final int SQUARE = 1024;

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

    /** Whether it works across the lines, and so needs more of them at a time. */
    default boolean transposes() {
      return false;
    }
  }

  private final Operand operand;
  private final Team team;
  private final Meter meter;
  private final double[][] buffers;

  public ChunkReader(Operand operand, Team team, Meter meter) {
    this.operand = operand;
    this.team = team;
    this.meter = meter;
    boolean shared = operand.source().isThreadSafe() && !operand.source().prefersSquares();
    buffers = new double[shared ? Math.min(team.size(), MOST_THREADS) : 1][0];
  }

  /** Visits every chunk, and returns the visitors, of which it makes one for each member. */
  public <V extends Visitor> List<V> over(
      Range lines, Range positions, Part part, IntFunction<V> visitors) {
    if (lines.isEmpty() || positions.isEmpty()) {
      return List.of();
    }
    int members =
        Math.clamp((long) lines.size() * positions.size() / (4 * CHUNK), 1, buffers.length);
    List<V> all = new ArrayList<>();
    while (all.size() < members) {
      all.add(visitors.apply(all.size()));
    }
    boolean squares = operand.source().prefersSquares();
    int fewest = all.getFirst().transposes() ? FEWEST_TRANSPOSED : FEWEST_LINES;
    int longest = squares ? SQUARE : LARGEST / fewest;
    int length = Math.ceilDiv(positions.size(), Math.ceilDiv(positions.size(), longest));
    int strips = part == Part.WHOLE ? Math.max(1, CHUNK / length / fewest) : 1;
    int height = Math.min(lines.size(), squares ? length : strips * fewest);
    for (int member = 0; member < members; member++) {
      if (buffers[member].length < height * length) {
        buffers[member] = new double[height * length];
      }
    }
    team.forEach(
        Math.ceilDiv(lines.size(), height),
        members,
        (group, member) -> {
          int first = lines.start() + group * height;
          Range some = new Range(first, first + Math.min(height, lines.end() - first));
          Range wanted = part.of(some, positions);
          for (int at = wanted.start(); at < wanted.end(); at += length) {
            if (member == 0) {
              meter.checkCancelled();
            }
            Range piece = new Range(at, at + Math.min(length, wanted.end() - at));
            operand.read(some, piece, buffers[member]);
            clearExcluded(part, some, piece, buffers[member]);
            all.get(member).visit(some, piece, buffers[member]);
          }
        });
    return all;
  }

  /** Moves a member's chunks to or from their places in a tile. */
  ChunkTransposer transposer(int member, Layout layout, Tile tile) {
    int most = operand.source().prefersSquares() ? SQUARE * SQUARE : LARGEST;
    return new ChunkTransposer(team, member, most, layout, tile);
  }

  private static void clearExcluded(Part part, Range some, Range piece, double[] values) {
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
