package dev.memdet.formats.internal.array;

import dev.memdet.Layout;
import dev.memdet.Remedy;
import dev.memdet.formats.Axes;
import dev.memdet.formats.Packing;
import dev.memdet.formats.ReadOptions;
import dev.memdet.formats.internal.BadFile;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.Random;

/** Finds the square matrix in an array that does not have the shape (m, m). */
public final class Folding {
  private static final int SAMPLES = 64;

  private Folding() {}

  /** An array of shape (m, m) or (n, n, d, d) where one can be made, and otherwise the same. */
  static StoredArray square(StoredArray array, ReadOptions options) throws IOException {
    Shape shape = array.shape();
    if (shape.axes() == 4) {
      return ofFourAxes(array, options);
    }
    if (shape.axes() == 3 && shape.length(0) == 1) {
      return new View(
          array,
          Shape.of(array.name(), shape.length(1), shape.length(2)),
          array.layout(),
          array.reading());
    }
    boolean list =
        shape.axes() == 1
            || (shape.axes() == 2
                && !shape.isSquare()
                && (shape.length(0) == 1 || shape.length(1) == 1));
    return list
            && shape.entries() > 0
            && MirroredTriangle.orderOf(shape.entries()) > 0
            && !options.packed().equals(Optional.of(Packing.NONE))
        ? triangle(array, options)
        : array;
  }

  /** The matrix in a raw file, whose size may suit both a square and a triangle. */
  public static StoredArray ofRaw(StoredArray list, ReadOptions options) throws IOException {
    long entries = list.shape().entries();
    int order = (int) Math.round(Math.sqrt((double) entries));
    boolean mayBePacked =
        entries > 1 && MirroredTriangle.orderOf(entries) > 0 && options.packed().isEmpty();
    if (options.packed().orElse(Packing.NONE) != Packing.NONE
        || (mayBePacked && (long) order * order != entries)) {
      return triangle(list, options);
    }
    if ((long) order * order != entries) {
      throw BadFile.because(
          list.name(),
          "has %d bytes of entries, which is no square matrix of %d-byte entries. Check %s and %s.",
          entries * list.type().bytes(),
          list.type().bytes(),
          Remedy.RAW_TYPE,
          Remedy.RAW_OFFSET);
    }
    Reading reading = Reading.PLAIN;
    if (mayBePacked
        && !isSymmetric(
            list, order, (i, j, _, _) -> i * order + j, (i, j, _, _) -> j * order + i)) {
      String advice =
          "Their number suits both a square of order "
              + order
              + " and a triangle of order "
              + MirroredTriangle.orderOf(entries)
              + ". Say which ("
              + Remedy.PACKED
              + ").";
      List<Packing> packings = MirroredTriangle.plausible(list);
      if (packings.size() == 1) {
        return MirroredTriangle.packed(
            list,
            packings.getFirst(),
            reading.doubting(list.name(), MirroredTriangle.note(packings.getFirst()), advice));
      }
      reading =
          reading.doubting(list.name(), "the numbers were taken as a whole square matrix", advice);
    }
    return new View(list, Shape.of(list.name(), order, order), list.layout(), reading);
  }

  private static StoredArray triangle(StoredArray list, ReadOptions options) throws IOException {
    if (options.packed().isPresent()) {
      return MirroredTriangle.packed(list, options.packed().get(), list.reading());
    }
    List<Packing> packings = MirroredTriangle.plausible(list);
    if (packings.size() != 1 && !(packings.size() == 2 && list.shape().entries() <= 3)) {
      throw BadFile.because(
          list.name(),
          "is a list of %d numbers, which is not a square matrix. If it is a packed triangle, say"
              + " which (%s).",
          list.shape().entries(),
          Remedy.PACKED);
    }
    String note = MirroredTriangle.note(packings.getFirst());
    // A short vector can look like a triangle by chance.
    Reading reading =
        list.shape().entries() < 15
            ? list.reading().doubting(list.name(), note, "Confirm that (" + Remedy.PACKED + ").")
            : list.reading().noting(note);
    return MirroredTriangle.packed(list, packings.getFirst(), reading);
  }

  private static StoredArray ofFourAxes(StoredArray array, ReadOptions options) throws IOException {
    Shape shape = array.shape();
    boolean interleaved = shape.length(0) == shape.length(2) && shape.length(1) == shape.length(3);
    Axes axes = options.axes().orElse(shape.isSquare() || !interleaved ? Axes.NNDD : Axes.NDND);
    if (options.axes().isPresent() && !(axes == Axes.NDND ? interleaved : shape.isSquare())) {
      throw BadFile.because(
          array.name(), "has the shape %s, which does not suit %s.", shape, Remedy.AXES);
    }
    Reading reading = array.reading();
    int n = shape.length(0);
    if (options.axes().isEmpty() && interleaved && shape.isSquare() && n > 1) {
      // Each test is the same whichever axis is the fastest.
      Index plain = (p, q, r, s) -> ((p * n + q) * n + r) * n + s;
      boolean blocks = isSymmetric(array, n, plain, (p, q, r, s) -> plain.of(q, p, s, r));
      boolean rows = isSymmetric(array, n, plain, (p, q, r, s) -> plain.of(r, s, p, q));
      axes = rows && !blocks ? Axes.NDND : Axes.NNDD;
      String note =
          "the axes were taken as " + (axes == Axes.NDND ? "(n, d, n, d)" : "(n, n, d, d)");
      reading =
          rows != blocks
              ? reading.noting(note + ", since only that is symmetric")
              : reading.doubting(
                  array.name(),
                  note,
                  "They could also be (n, d, n, d). Say which (" + Remedy.AXES + ").");
    }
    if (axes == Axes.NNDD) {
      return View.of(array, reading);
    }
    long d = shape.length(1);
    StoredArray byRows =
        array.layout() == Layout.ROW_MAJOR
            ? array
            : StridedView.of(array, shape, 0, 1, n, n * d, n * d * n);
    return new View(byRows, Shape.of(array.name(), n * d, n * d), Layout.ROW_MAJOR, reading);
  }

  private interface Index {
    long of(long p, long q, long r, long s);
  }

  /** Whether a sample of entries equals their mirror images, up to rounding. */
  private static boolean isSymmetric(StoredArray array, int length, Index entry, Index mirror)
      throws IOException {
    Random random = new Random(0);
    double largest = 0;
    double difference = 0;
    for (int k = 0; k < SAMPLES; k++) {
      long[] at = random.longs(4, 0, length).toArray();
      double value = array.entry(entry.of(at[0], at[1], at[2], at[3]));
      largest = Math.max(largest, Math.abs(value));
      difference =
          Math.max(
              difference, Math.abs(value - array.entry(mirror.of(at[0], at[1], at[2], at[3]))));
    }
    return difference <= Math.max(1e-5, 8 * array.type().roundoff()) * largest;
  }
}
