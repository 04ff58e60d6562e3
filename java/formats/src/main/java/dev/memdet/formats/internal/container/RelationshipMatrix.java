package dev.memdet.formats.internal.container;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.memdet.ElementType;
import dev.memdet.Layout;
import dev.memdet.formats.Packing;
import dev.memdet.formats.RawFormat;
import dev.memdet.formats.internal.BadFile;
import dev.memdet.formats.internal.array.FlatArray;
import dev.memdet.formats.internal.array.InputFile;
import dev.memdet.formats.internal.array.MirroredTriangle;
import dev.memdet.formats.internal.array.Reading;
import dev.memdet.formats.internal.array.Shape;
import dev.memdet.formats.internal.array.StoredArray;
import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/**
 * The relationship matrices of GCTA and PLINK. Their binary files have no header, so they are known
 * by their names, and their order by the file of ids beside them.
 */
public final class RelationshipMatrix {
  private static final int SAMPLE = 64;

  private RelationshipMatrix() {}

  public static boolean isBinary(String name) {
    return name.endsWith(".grm.bin") || name.endsWith(".rel.bin");
  }

  public static boolean isText(String name) {
    return name.matches("(?s).*\\.rel(\\.(gz|zst|bz2|xz))?");
  }

  /** GCTA's is a triangle of float32. PLINK's is a triangle or a square, of float64 or float32. */
  public static StoredArray open(InputFile file) throws IOException {
    Path ids = Path.of(file.name().replaceAll("bin$", "id"));
    long listed = Files.isRegularFile(ids) ? count(ids) : -1;
    boolean gcta = file.name().endsWith(".grm.bin");
    List<StoredArray> readings = new ArrayList<>();
    for (ElementType type :
        gcta ? List.of(ElementType.FLOAT32) : List.of(ElementType.FLOAT64, ElementType.FLOAT32)) {
      long entries = file.size() / type.bytes();
      long side = Math.round(Math.sqrt((double) entries));
      RawFormat format = new RawFormat(type, ByteOrder.LITTLE_ENDIAN, Layout.ROW_MAJOR, 0);
      if (file.size() % type.bytes() == 0 && MirroredTriangle.orderOf(entries) > 0) {
        readings.add(
            MirroredTriangle.packed(
                new FlatArray(file.name(), file, Shape.list(entries), format),
                Packing.LOWER,
                Reading.PLAIN.noting(
                    "it was taken as a lower triangle of "
                        + type.name().toLowerCase(Locale.ROOT))));
      }
      if (!gcta && side > 1 && side * side * type.bytes() == file.size()) {
        readings.add(new FlatArray(file.name(), file, Shape.of(file.name(), side, side), format));
      }
    }
    readings.removeIf(array -> listed >= 0 && array.shape().length(0) != listed);
    if (readings.size() == 1) {
      return mirroredIfHalfZero(readings.getFirst());
    }
    throw listed >= 0
        ? BadFile.because(
            file.name(),
            "has %d bytes, which is no matrix of the %d individuals in %s. One of the two is"
                + " truncated, or from another run.",
            file.size(),
            listed,
            ids)
        : BadFile.because(
            file.name(),
            "has %d bytes, which do not settle its order. Put %s beside it.",
            file.size(),
            ids);
  }

  /** PLINK's "square0" fills the upper triangle with zeros. */
  public static StoredArray mirroredIfHalfZero(StoredArray array) throws IOException {
    int order = array.shape().length(0);
    if (array.reading().symmetric()
        || array.shape().axes() != 2
        || !array.shape().isSquare()
        || array.layout() != Layout.ROW_MAJOR) {
      return array;
    }
    double[] row = new double[order];
    for (int i = 0; i < Math.min(order - 1, SAMPLE); i++) {
      array.readRuns((long) i * order + i + 1, 0, 1, order - i - 1, row);
      if (Arrays.stream(row).anyMatch(entry -> entry != 0)) {
        return array;
      }
    }
    return new MirroredTriangle(
        array,
        order,
        true,
        i -> (long) i * order,
        array
            .reading()
            .noting("the zeros above the diagonal were taken to stand for the mirror image"));
  }

  private static long count(Path ids) throws IOException {
    try (Stream<String> lines = Files.lines(ids, ISO_8859_1)) {
      return lines.filter(line -> !line.isBlank() && !line.startsWith("#")).count();
    }
  }
}
