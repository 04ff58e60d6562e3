package dev.memdet.internal.input;

import dev.memdet.Layout;
import dev.memdet.MatrixSource;
import dev.memdet.MemdetException;
import dev.memdet.Options;
import dev.memdet.Region;
import dev.memdet.Remedy;
import dev.memdet.Triangle;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.index.Range;
import java.lang.foreign.MemorySegment;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The matrix to work on: T·A + D for a source A, with a {@link Scaling} on top of that.
 *
 * <p>It is read in lines, which are the source's rows or columns, whichever are contiguous. A
 * position is an index along a line.
 */
public final class Operand {
  private final MatrixSource source;
  private final Options options;
  private final double @Nullable [] diagonalShift;
  private final Scaling scaling;
  private final Meter meter;

  public Operand(MatrixSource source, Options options, Meter meter) {
    this(source, options, Scaling.NONE, meter);
  }

  public Operand(MatrixSource source, Options options, Scaling scaling, Meter meter) {
    this.source = source;
    this.options = options;
    this.scaling = scaling;
    this.meter = meter;
    diagonalShift = options.diagonalShift().orElse(null);
    if (source.order() < 0) {
      throw Failures.input("A matrix cannot have order %d.", source.order());
    }
    if (diagonalShift != null && diagonalShift.length != source.order()) {
      throw Failures.input(
          "The diagonal shift has %d entries, but the matrix has order %d.",
          diagonalShift.length, source.order());
    }
  }

  public int order() {
    return source.order();
  }

  /** The same matrix, for reads that are too small to be worth a place in the traffic. */
  Operand uncounted() {
    return new Operand(source, options, scaling, Meter.unobserved());
  }

  public MatrixSource source() {
    return source;
  }

  public Optional<Triangle> triangle() {
    return options.triangle();
  }

  /** Whether one triangle stands for the whole, with no need to look at the other. */
  public boolean isKnownSymmetric() {
    return source.isSymmetric() || triangle().isPresent();
  }

  /** Whether the lines that hold the lower triangle are its columns. */
  public boolean linesAreColumns() {
    boolean stored = source.layout() == Layout.COLUMN_MAJOR;
    return triangle()
        .map(half -> stored == (half == Triangle.LOWER))
        .orElse(stored || source.isSymmetric());
  }

  /** Reads part of each of some lines to the start of an array, one line after another. */
  public void read(Range lines, Range positions, double[] into) {
    readStored(lines, positions, into);
    int length = positions.size();
    multiply(into, lines.size() * length, options.scale());
    if (options.shift() != 0 || diagonalShift != null) {
      Range both = lines.intersection(positions);
      for (int i = both.start(); i < both.end(); i++) {
        into[(i - lines.start()) * length + i - positions.start()] += shift(i);
      }
    }
    boolean byRows = source.layout() == Layout.ROW_MAJOR;
    for (int l = 0; l < lines.size() && !scaling.isIdentity(); l++) {
      int ofLine = byRows ? scaling.row(lines.start() + l) : scaling.column(lines.start() + l);
      for (int p = positions.start(), at = l * length; p < positions.end(); p++, at++) {
        into[at] = Math.scalb(into[at], -ofLine - (byRows ? scaling.column(p) : scaling.row(p)));
      }
    }
  }

  /**
   * All the lines, one after another, if the source holds them just as {@link #read} gives them.
   */
  public Optional<MemorySegment> readInPlace() {
    boolean unchanged =
        options.scale() == 1
            && options.shift() == 0
            && diagonalShift == null
            && scaling.isIdentity();
    Optional<MemorySegment> lines =
        unchanged && source instanceof SegmentSource segment ? segment.doubles() : Optional.empty();
    lines.ifPresent(entries -> meter.inputRead(entries.byteSize()));
    return lines;
  }

  /** The entry at one position of one line. */
  public double entry(int line, int position) {
    double[] entry = new double[1];
    read(new Range(line, line + 1), new Range(position, position + 1), entry);
    return entry[0];
  }

  /** The error for an entry that {@link #read} gave as NaN or infinite. */
  public MemdetException notFinite(int line, int position) {
    double[] stored = new double[1];
    Region at = readStored(new Range(line, line + 1), new Range(position, position + 1), stored);
    String place = "at row " + at.row() + ", column " + at.column() + " (counting from 0)";
    MemdetException failure =
        Double.isFinite(stored[0])
            ? Failures.input(
                "The entry %s %s overflows when it is scaled and shifted. Use a smaller scale"
                    + " (%s).",
                stored[0], place, Remedy.SCALE)
            : Failures.input(
                "The matrix has %s %s. Repair it, or exclude its half of a symmetric matrix (%s).",
                stored[0], place, Remedy.TRIANGLE);
    return failure.at(at.row(), at.column());
  }

  private Region readStored(Range lines, Range positions, double[] into) {
    boolean byRows = source.layout() == Layout.ROW_MAJOR;
    Range rows = byRows ? lines : positions;
    Range columns = byRows ? positions : lines;
    Region region = new Region(rows.start(), columns.start(), rows.size(), columns.size());
    try {
      source.read(region, into);
    } catch (RuntimeException | Error e) {
      throw e;
    } catch (Throwable e) {
      // Kotlin and Scala can throw any checked exception, and not just the declared one.

      throw Failures.input("Cannot read the matrix: %s", e);
    }
    meter.inputRead((long) rows.size() * columns.size() * source.elementType().bytes());
    return region;
  }

  /** What is added to an entry of the diagonal. */
  public double shift(int index) {
    return options.shift() + (diagonalShift == null ? 0 : diagonalShift[index]);
  }

  private static void multiply(double[] values, int count, double factor) {
    for (int i = 0; i < count && factor != 1; i++) {
      values[i] *= factor;
    }
  }

  /** Reads a whole column, in pieces that a source can take. */
  public void readColumn(int column, double[] into) {
    double[] piece = new double[Math.min(order(), 1 << 17)];
    Range one = new Range(column, column + 1);
    boolean byRows = source.layout() == Layout.ROW_MAJOR && !source.isSymmetric();
    for (int first = 0; first < order(); first += piece.length) {
      Range rows = new Range(first, Math.min(order(), first + piece.length));
      read(byRows ? rows : one, byRows ? one : rows, piece);
      System.arraycopy(piece, 0, into, first, rows.size());
    }
  }

  /** The entries of the diagonal, which must be finite. */
  public double[] diagonal() {
    double[] diagonal = new double[order()];
    for (int i = 0; i < diagonal.length; i++) {
      meter.checkCancelled();
      diagonal[i] = entry(i, i);
      if (!Double.isFinite(diagonal[i])) {
        throw notFinite(i, i);
      }
    }
    return diagonal;
  }
}
