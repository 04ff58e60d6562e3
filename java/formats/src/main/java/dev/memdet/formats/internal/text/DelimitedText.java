package dev.memdet.formats.internal.text;

import dev.memdet.Layout;
import dev.memdet.formats.ReadOptions;
import dev.memdet.formats.internal.Purpose;
import dev.memdet.formats.internal.array.Conversion;
import dev.memdet.formats.internal.array.StoredArray;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/**
 * Converts rows of delimited numbers into scratch, in one pass. Blocks of lines are parsed on
 * several threads, and every field is stored, labels too. {@link Survey} then says which are data.
 */
public final class DelimitedText {
  private static final int BLOCK_BYTES = 1 << 19;

  /** More would only wait for the one thread that reads. */
  private static final int MOST_THREADS = 8;

  private final Text text;
  private final Survey survey;
  private final Conversion target;
  private final Digits digits = new Digits();
  private long lines;
  private long stored;

  private DelimitedText(Text text, Survey survey, Conversion target) {
    this.text = text;
    this.survey = survey;
    this.target = target;
  }

  public static StoredArray convert(Text text, ReadOptions options, Purpose purpose)
      throws IOException {
    Dialect dialect = Sniffer.dialect(text, options);
    try (Conversion target = Conversion.ofDoubles(text.name(), 0, 0, Layout.ROW_MAJOR, options)) {
      DelimitedText pass =
          new DelimitedText(text, new Survey(text, dialect, options, purpose), target);
      pass.parse(dialect);
      Arrangement arrangement = pass.survey.settle();
      return arrangement.over(target.finish(pass.stored), pass.digits.roundoff());
    }
  }

  private void parse(Dialect dialect) throws IOException {
    int threads = Math.min(MOST_THREADS, Runtime.getRuntime().availableProcessors());
    Deque<CompletableFuture<ParsedBlock>> pending = new ArrayDeque<>();
    try (InputStream in = text.utf8();
        ExecutorService pool =
            Executors.newFixedThreadPool(
                threads, Thread.ofPlatform().daemon().name("memdet-parse").factory())) {
      byte[] rest = {};
      for (boolean more = true; more; ) {
        byte[] bytes = Arrays.copyOf(rest, Math.max(BLOCK_BYTES, 2 * rest.length));
        int length = rest.length + in.readNBytes(bytes, rest.length, bytes.length - rest.length);
        more = length == bytes.length;
        int whole = more ? endOfLines(bytes) : length;
        rest = Arrays.copyOfRange(bytes, whole, length);
        pending.add(
            CompletableFuture.supplyAsync(() -> new ParsedBlock(bytes, whole, dialect), pool));
        while (pending.size() > (more && rest.length <= Text.LONGEST ? 2 * threads : 0)) {
          store(pending.remove().join());
        }
        if (rest.length > Text.LONGEST) {
          throw text.error(
              lines + 1, "it is longer than the limit of %d characters.", Text.LONGEST);
        }
      }
    }
  }

  /** A return in the last byte may yet be followed by its line feed. */
  private static int endOfLines(byte[] bytes) {
    int end = bytes.length;
    while (end > 0 && bytes[end - 1] != '\n' && (bytes[end - 1] != '\r' || end == bytes.length)) {
      end--;
    }
    return end;
  }

  private void store(ParsedBlock block) {
    if (block.binaryLine >= 0) {
      throw text.notText(lines + block.binaryLine + 1);
    }
    for (ParsedBlock.Row row : block.rows) {
      survey.add(row, lines + row.line() + 1, stored + row.start(), block.values[row.start()]);
    }
    target.write(stored, block.values, 0, block.size);
    digits.add(block.digits);
    stored += block.size;
    lines += block.lines;
  }
}
