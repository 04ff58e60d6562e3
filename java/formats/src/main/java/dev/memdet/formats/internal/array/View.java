package dev.memdet.formats.internal.array;

import dev.memdet.ElementType;
import dev.memdet.Layout;
import java.io.IOException;

/**
 * An array that is another one under a new shape. Subclasses also rearrange or change its entries.
 */
public class View implements StoredArray {
  protected final StoredArray base;
  private final Shape shape;
  private final Layout layout;
  private final Reading reading;

  public View(StoredArray base, Shape shape, Layout layout, Reading reading) {
    this.base = base;
    this.shape = shape;
    this.layout = layout;
    this.reading = reading;
  }

  public static View of(StoredArray base, Reading reading) {
    return new View(base, base.shape(), base.layout(), reading);
  }

  @Override
  public void readRuns(long first, long stride, int runs, int length, double[] into)
      throws IOException {
    base.readRuns(first, stride, runs, length, into);
  }

  /** Reads part of one line, which is a run along the fastest axis, to the start of an array. */
  protected interface LineReader {
    void read(long line, int position, int count, double[] into) throws IOException;
  }

  /** Cuts runs where lines of this length end. */
  protected static void readByLines(
      long first,
      long stride,
      int runs,
      int length,
      double[] into,
      int lineLength,
      LineReader lines)
      throws IOException {
    double[] piece = new double[Math.min(length, lineLength)];
    for (int run = 0; run < runs; run++) {
      for (int done = 0; done < length; ) {
        long entry = first + run * stride + done;
        int position = (int) (entry % lineLength);
        int count = Math.min(length - done, lineLength - position);
        lines.read(entry / lineLength, position, count, piece);
        System.arraycopy(piece, 0, into, run * length + done, count);
        done += count;
      }
    }
  }

  @Override
  public String name() {
    return base.name();
  }

  @Override
  public Shape shape() {
    return shape;
  }

  @Override
  public ElementType type() {
    return base.type();
  }

  @Override
  public Layout layout() {
    return layout;
  }

  @Override
  public Reading reading() {
    return reading;
  }

  @Override
  public long residentBytes() {
    return base.residentBytes();
  }

  @Override
  public void close() {
    base.close();
  }
}
